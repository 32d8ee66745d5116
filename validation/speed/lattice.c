// The local rule on the triangular and the square torus, in plain C.
// The study of speed times triadyn's kernels against this program.
//
// usage: lattice triangular|square SIZE P RUNS SEED literal|rejection-free
// The program prints one line per run (time, flips, negative links, largest cluster), and then the
// seconds that the starts and the dynamics took, without the cluster searches.
//
// The literal method makes every attempt. The rejection-free method picks only among the frustrated
// faces, and draws continuous waiting times. Their mean is the model's, and their variance is
// slightly larger.

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "random.h"

// Returns a uniform number strictly between 0 and 1, from 53 random bits.
static double uniform(void) { return ((draw() >> 11) + 0.5) * 0x1p-53; }

// Draws from the gamma distribution by Marsaglia and Tsang's method, for a shape of 1 or more.
static double gamma_draw(double shape) {
    double d = shape - 1.0 / 3, c = 1 / sqrt(9 * d);
    for (;;) {
        double normal = sqrt(-2 * log(uniform())) * cos(2 * M_PI * uniform());
        double root = 1 + c * normal, cube = root * root * root;
        if (root > 0 && log(uniform()) < normal * normal / 2 + d * (1 - cube + log(cube)))
            return d * cube;
    }
}

// ---- The lattice, numbered as in refimpl/lattices.py

static int k, width, height, twist, sites, links, faces;
static int (*ends)[2];       // the sites of each link
static int (*sides)[4];      // the links of each face
static int (*neighbour)[4];  // the face beyond each side
static int (*far_side)[4];   // which side of that face it is

// Returns the site at (x, y) on the torus. Going over the top row shifts x by `twist`.
static int site_at(int x, int y) { return y % height * width + (x + y / height * twist) % width; }

static void set_link(int link, int u, int v) { ends[link][0] = u, ends[link][1] = v; }

static void set_face(int face, int a, int b, int c, int d) {
    memcpy(sides[face], (int[]){a, b, c, d}, sizeof sides[face]);
}

// Fills `neighbour` and `far_side`, by finding the two faces that have each link as a side.
static void pair_faces(void) {
    int *seen_at = calloc(links, sizeof *seen_at);  // 0, or 1 + 4 * face + side of its first face
    for (int face = 0; face < faces; face++)
        for (int side = 0; side < k; side++) {
            int *seen = &seen_at[sides[face][side]];
            if (*seen) {
                int other = (*seen - 1) / 4, other_side = (*seen - 1) % 4;
                neighbour[face][side] = other, far_side[face][side] = other_side;
                neighbour[other][other_side] = face, far_side[other][other_side] = side;
            }
            *seen = 1 + 4 * face + side;
        }
    free(seen_at);
}

static void build(int triangular, int size) {
    k = triangular ? 3 : 4;
    width = size, height = size - triangular, twist = triangular ? height / 2 : 0;
    sites = width * height, links = (2 + triangular) * sites, faces = (1 + triangular) * sites;
    ends = malloc(links * sizeof *ends);
    sides = malloc(faces * sizeof *sides);
    neighbour = malloc(faces * sizeof *neighbour);
    far_side = malloc(faces * sizeof *far_side);
    for (int site = 0; site < sites; site++) {
        int x = site % width, y = site / width, first = (2 + triangular) * site;
        int right = site_at(x + 1, y), above = site_at(x, y + 1);
        set_link(first, site, right);
        set_link(first + 1, site, above);
        if (triangular) {
            set_link(first + 2, right, above);
            set_face(2 * site, first, first + 1, first + 2, 0);
            set_face(2 * site + 1, first + 2, 3 * right + 1, 3 * above, 0);
        } else {
            set_face(site, first, first + 1, 2 * right + 1, 2 * above);
        }
    }
    pair_faces();
}

// ---- The rule. A face's mask has a bit for each negative side.

// For each mask, the cumulative probabilities of flipping the first three sides, times 2^32.
static uint64_t cuts[16][3];
static uint8_t frustrated[16];

static void tabulate_rule(double p) {
    for (int mask = 0; mask < (1 << k); mask++) {
        int negatives = __builtin_popcount(mask);
        double probability = negatives == k ? 1 : p, sum = 0;
        frustrated[mask] = negatives % 2;
        for (int side = 0; side < 3 && frustrated[mask]; side++) {
            sum += mask >> side & 1 ? probability / negatives : (1 - probability) / (k - negatives);
            cuts[mask][side] = side < k - 1 ? llround(sum * 0x1p32) : 1ll << 32;
        }
    }
}

// The high half of a draw picks a face; the low half picks its side.
static inline int pick(uint64_t bits, int count) { return (bits >> 32) * count >> 32; }

static inline int side_to_flip(int mask, uint64_t bits) {
    uint64_t low = (uint32_t)bits;
    return (low >= cuts[mask][0]) + (low >= cuts[mask][1]) + (low >= cuts[mask][2]);
}

// ---- One run

typedef struct {
    double attempts;
    uint64_t flips;
} Clock;

// Draws a random start, and returns the number of frustrated faces. It puts those into `list`, and
// the position of each in that list into `slots`.
static int start(uint8_t *negative, uint8_t *masks, int *list, int *slots) {
    int count = 0;
    for (int link = 0; link < links; link++) negative[link] = draw() >> 63;
    for (int face = 0; face < faces; face++) {
        int mask = 0;
        for (int side = 0; side < k; side++) mask |= negative[sides[face][side]] << side;
        masks[face] = mask;
        if (frustrated[mask]) slots[face] = count, list[count++] = face;
    }
    return count;
}

static Clock run_literal(uint8_t *restrict masks, int count) {
    uint64_t attempts = 0, flips = 0;
    while (count) {
        uint64_t bits = draw();
        int face = pick(bits, faces), mask = masks[face];
        attempts++;
        if (!frustrated[mask]) continue;
        int side = side_to_flip(mask, bits), other = neighbour[face][side];
        count -= 2 * frustrated[masks[other]];
        masks[face] ^= 1 << side;
        masks[other] ^= 1 << far_side[face][side];
        flips++;
    }
    return (Clock){attempts, flips};
}

// Removes the face at `slot` from the list, by moving the last one there.
static inline void unlist(int *list, int *slots, int slot, int last) {
    list[slot] = list[last];
    slots[list[slot]] = slot;
}

static Clock run_rejection_free(uint8_t *restrict masks, int *list, int *slots, int count) {
    Clock clock = {0, 0};
    for (; count; count -= 2) {
        uint64_t flips = 0;
        int slot, other;
        for (;;) {  // frustrated faces diffuse until two of them meet and annihilate
            uint64_t bits = draw();
            slot = pick(bits, count);
            int face = list[slot], mask = masks[face], side = side_to_flip(mask, bits);
            other = neighbour[face][side];
            int other_mask = masks[other];
            masks[face] = mask ^ (1 << side);
            masks[other] = other_mask ^ (1 << far_side[face][side]);
            flips++;
            if (frustrated[other_mask]) break;
            list[slot] = other, slots[other] = slot;
        }
        // Each of these flips waited an exponential time, with a mean of faces / count attempts.
        clock.attempts += gamma_draw(flips) * faces / count;
        clock.flips += flips;
        unlist(list, slots, slot, count - 1);
        unlist(list, slots, slots[other], count - 2);
    }
    return clock;
}

static int root(int *parent, int site) {
    while (parent[site] != site) {
        parent[site] = parent[parent[site]];
        site = parent[site];
    }
    return site;
}

// Finds the negative clusters by union-find, and prints the line of one run.
static void report(Clock clock, const uint8_t *masks, uint8_t *negative, int *parent, int *sizes) {
    int total = 0, largest = 0;
    for (int face = 0; face < faces; face++)
        for (int side = 0; side < k; side++) negative[sides[face][side]] = masks[face] >> side & 1;
    for (int site = 0; site < sites; site++) parent[site] = site, sizes[site] = 0;
    for (int link = 0; link < links; link++)
        if (negative[link]) {
            int u = root(parent, ends[link][0]), v = root(parent, ends[link][1]);
            if (u != v) parent[u] = v, sizes[v] += sizes[u];
            if (++sizes[v] > largest) largest = sizes[v];
            total++;
        }
    printf("%.9g %llu %d %d\n", clock.attempts / links, (unsigned long long)clock.flips, total,
           largest);
}

int main(int argc, char **argv) {
    if (argc != 7) {
        fputs("usage: lattice triangular|square SIZE P RUNS SEED literal|rejection-free\n", stderr);
        return 2;
    }
    build(!strcmp(argv[1], "triangular"), atoi(argv[2]));
    tabulate_rule(atof(argv[3]));
    seed_with(atoll(argv[5]));
    int runs = atoi(argv[4]), literal = !strcmp(argv[6], "literal");
    uint8_t *negative = malloc(links), *masks = malloc(faces);
    int *list = malloc(faces * sizeof *list), *slots = malloc(faces * sizeof *slots);
    clock_t taken = 0;
    for (int run = 0; run < runs; run++) {
        taken -= clock();
        int count = start(negative, masks, list, slots);
        Clock ended =
            literal ? run_literal(masks, count) : run_rejection_free(masks, list, slots, count);
        taken += clock();
        report(ended, masks, negative, list, slots);
    }
    printf("%g\n", (double)taken / CLOCKS_PER_SEC);
    return 0;
}
