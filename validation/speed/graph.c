// The local rule, the constrained rule and the heat bath on the triads of any graph, in plain C.
// The study of speed times triadyn's kernels against this program.
//
// usage: graph local|constrained|heat-bath PARAMETER NODES TIME RUNS SEED [LINKS]
// PARAMETER is p or the temperature. LINKS is a file with the two nodes of each link; without it
// the graph is complete. The program prints one line per run (attempts, flips, negative links),
// and then the seconds that the attempts took.
//
// Only the constrained rule stops when frozen, so use the local rule only where it does not freeze.

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "random.h"

typedef struct {
    uint64_t attempts, flips;
} Clock;

static uint32_t nodes, links, triangles;
static uint32_t (*listed)[3];      // the links of each triangle; NULL if the graph is complete
static uint32_t *starts;           // where a link's triangles start in `others`
static uint32_t (*others)[2];      // for each link and triangle through it, the other two links
static uint8_t *negative;          // for each link, 1 if it is negative
static int8_t *signs;              // a complete graph's matrix of signs, with 0 on the diagonal

// Numbers the pairs of nodes. `a ^ b ^ high` is the lower node, and pair(n, 0) counts the pairs
// among n nodes.
static inline uint32_t pair(uint32_t a, uint32_t b) {
    uint32_t high = a > b ? a : b;
    return high * (high - 1) / 2 + (a ^ b ^ high);
}

// Reads the links, lists the triangles, and sorts those by link into `starts` and `others`.
// `number` gives each pair of nodes 1 + the number of its link, or 0 if it has none, and `capacity` is
// the capacity of `listed`.
static void read_graph(const char *path) {
    uint32_t *number = calloc(pair(nodes, 0), sizeof *number), a, b, capacity = 0;
    FILE *file = fopen(path, "r");
    for (links = 0; fscanf(file, "%u %u", &a, &b) == 2;) number[pair(a, b)] = ++links;
    starts = calloc(links + 1, sizeof *starts);
    for (a = 0; a < nodes; a++)
        for (b = 0; b < a; b++)
            for (uint32_t c = 0; c < b && number[pair(a, b)]; c++) {
                uint32_t found[] = {number[pair(a, b)], number[pair(a, c)], number[pair(b, c)]};
                if (!found[1] || !found[2]) continue;
                if (triangles == capacity) listed = realloc(listed, (capacity = 2 * capacity + 64) * sizeof *listed);
                for (int side = 0; side < 3; side++) starts[listed[triangles][side] = found[side] - 1]++;
                triangles++;
            }
    for (uint32_t link = 0; link < links; link++) starts[link + 1] += starts[link];
    others = malloc(3 * triangles * sizeof *others);
    for (uint32_t row = 0; row < triangles; row++)
        for (int side = 0; side < 3; side++) {
            uint32_t *two = others[--starts[listed[row][side]]];
            two[0] = listed[row][(side + 1) % 3], two[1] = listed[row][(side + 2) % 3];
        }
}

// Picks three distinct nodes in random order. Returns 32 random bits that are left over.
static inline uint32_t pick_triad(uint32_t *a, uint32_t *b, uint32_t *c) {
    uint64_t x = draw(), y = draw();
    *a = below(x >> 32, nodes), *b = below(x, nodes - 1), *c = below(y >> 32, nodes - 2);
    *c += *c >= *b;
    *b += *b >= *a, *c += *c >= *a;
    return y;
}

// A link's local field is the sum, over its triangles, of the product of their other two signs.
// This computes it on a complete graph, and `field_of` on a graph with listed triangles.
static inline int field_between(uint32_t a, uint32_t b) {
    const int8_t *one = signs + (size_t)a * nodes, *other = signs + (size_t)b * nodes;
    int sum = 0;
    for (uint32_t c = 0; c < nodes; c++) sum += one[c] * other[c];
    return sum;
}

static inline int field_of(uint32_t link) {
    int sum = 0;
    for (uint32_t i = starts[link]; i < starts[link + 1]; i++)
        sum += 1 - 2 * (negative[others[i][0]] ^ negative[others[i][1]]);
    return sum;
}

// ---- The local rule
//
// It has no branch on the signs. A triad's mask has a bit for each negative side. A table chooses
// a side from the mask, and that link is XORed with 1 if the triad is frustrated, or else with 0.

// For each mask, the cumulative probabilities of flipping the first two sides, times 2^32.
static uint64_t cuts[8][2];

// Makes one attempt, and returns 1 if a link flipped. `uniform` is a uniform 32-bit integer.
// Bit m of 0x96 is set if the mask m has an odd number of negative sides.
static inline int repair(uint8_t *restrict negative, const uint32_t link[3], uint64_t uniform) {
    int mask = negative[link[0]] | negative[link[1]] << 1 | negative[link[2]] << 2;
    int frustrated = 0x96 >> mask & 1;
    negative[link[(uniform >= cuts[mask][0]) + (uniform >= cuts[mask][1])]] ^= frustrated;
    return frustrated;
}

static Clock run_local(double p, uint64_t attempts, uint8_t *restrict negative) {
    for (int mask = 1; mask < 8; mask++) {
        int count = __builtin_popcount(mask);
        double sum = 0;
        for (int side = 0; side < 2; side++) {
            sum += mask >> side & 1 ? (count == 3 ? 1 : p) / count : (1 - p) / (3 - count);
            cuts[mask][side] = llround(sum * 0x1p32);
        }
    }
    uint64_t flips = 0;
    if (listed)
        for (uint64_t i = 0; i < attempts; i++) {
            uint64_t bits = draw();
            flips += repair(negative, listed[below(bits >> 32, triangles)], (uint32_t)bits);
        }
    else
        for (uint64_t i = 0; i < attempts; i++) {
            uint32_t a, b, c, uniform = pick_triad(&a, &b, &c);
            flips += repair(negative, (uint32_t[]){pair(a, b), pair(a, c), pair(b, c)}, uniform);
        }
    return (Clock){attempts, flips};
}

// ---- The constrained rule
//
// A flip changes the number of frustrated triads by the link's sign times its local field. Testing
// that change against a random bit accepts every decrease, and a tie with probability 1/2.

// Summing sign times field over the links counts balanced minus frustrated triads, three times.
static int64_t count_frustrated(void) {
    int64_t sum = 0, all = listed ? triangles : (int64_t)links * (nodes - 2) / 3;
    for (uint32_t link = 0; listed && link < links; link++)
        sum += (1 - 2 * negative[link]) * field_of(link);
    for (uint32_t a = 0; !listed && a < nodes; a++)
        for (uint32_t b = 0; b < a; b++) sum += signs[a * nodes + b] * field_between(a, b);
    return (all - sum / 3) / 2;
}

static Clock run_constrained(int64_t frustrated, uint64_t limit) {
    uint64_t attempts = 0, flips = 0;
    for (; listed && frustrated && attempts < limit; attempts++) {
        uint64_t bits = draw();
        const uint32_t *row = listed[below(bits >> 32, triangles)];
        if (!(negative[row[0]] ^ negative[row[1]] ^ negative[row[2]])) continue;
        uint32_t link = row[below(bits, 3)];
        int change = (1 - 2 * negative[link]) * field_of(link);
        if (change < (int)(bits & 1)) negative[link] ^= 1, frustrated += change, flips++;
    }
    for (; !listed && frustrated && attempts < limit; attempts++) {
        uint32_t a, b, c, coin = pick_triad(&a, &b, &c) & 1;
        int sign = signs[a * nodes + b];
        if (sign * signs[a * nodes + c] * signs[b * nodes + c] > 0) continue;
        int change = sign * field_between(a, b);
        if (change >= (int)coin) continue;
        signs[a * nodes + b] = signs[b * nodes + a] = -sign;
        frustrated += change, flips++;
    }
    return (Clock){attempts, flips};
}

// ---- The heat bath
//
// `positive` gives, for each local field, the probability of a positive sign, times 2^32.

static Clock run_heat_bath(double temperature, uint64_t attempts) {
    uint64_t flips = 0, *table = malloc((2 * nodes + 1) * sizeof *table), *positive = table + nodes;
    for (int field = -(int)nodes; field <= (int)nodes; field++)
        positive[field] = llround(0x1p32 / (1 + exp(-2 * field / temperature)));
    for (uint64_t i = 0; listed && i < attempts; i++) {
        uint64_t bits = draw();
        uint32_t link = below(bits >> 32, links);
        int is_negative = (uint32_t)bits >= positive[field_of(link)];
        flips += is_negative != negative[link];
        negative[link] = is_negative;
    }
    for (uint64_t i = 0; !listed && i < attempts; i++) {
        uint64_t bits = draw();
        uint32_t a = below(bits >> 32, nodes), b = below(bits, nodes - 1);
        b += b >= a;
        int sign = draw() >> 32 < positive[field_between(a, b)] ? 1 : -1;
        flips += sign != signs[a * nodes + b];
        signs[a * nodes + b] = signs[b * nodes + a] = sign;
    }
    free(table);
    return (Clock){attempts, flips};
}

int main(int argc, char **argv) {
    if (argc != 7 && argc != 8) {
        fputs("usage: graph RULE PARAMETER NODES TIME RUNS SEED [LINKS]\n", stderr);
        return 2;
    }
    nodes = atoi(argv[3]), links = pair(nodes, 0);
    if (argc == 8) read_graph(argv[7]);
    seed_with(atoll(argv[6]));
    int local = !strcmp(argv[1], "local"), constrained = !strcmp(argv[1], "constrained");
    // On a complete graph, the rules that need the local field use `signs` in place of `negative`.
    int by_nodes = !listed && !local;
    double parameter = atof(argv[2]), seconds = 0;
    uint64_t limit = atof(argv[4]) * links;
    negative = malloc(links), signs = calloc(nodes, nodes);
    for (int run = atoi(argv[5]); run--;) {
        for (uint32_t link = 0; link < links; link++) negative[link] = draw() >> 63;
        for (uint32_t a = 0; by_nodes && a < nodes; a++)
            for (uint32_t b = 0; b < a; b++)
                signs[a * nodes + b] = signs[b * nodes + a] = 1 - 2 * negative[pair(a, b)];
        int64_t frustrated = constrained ? count_frustrated() : 0;
        clock_t began = clock();
        Clock ended = local         ? run_local(parameter, limit, negative)
                      : constrained ? run_constrained(frustrated, limit)
                                    : run_heat_bath(parameter, limit);
        seconds += (double)(clock() - began) / CLOCKS_PER_SEC;
        long total = 0;
        for (uint32_t link = 0; !by_nodes && link < links; link++) total += negative[link];
        for (uint32_t i = 0; by_nodes && i < nodes * nodes; i++) total += signs[i] < 0;
        // The matrix of signs holds each link twice, so its total is halved.
        printf("%.0f %.0f %ld\n", (double)ended.attempts, (double)ended.flips, total >> by_nodes);
    }
    printf("%g\n", seconds);
    return 0;
}
