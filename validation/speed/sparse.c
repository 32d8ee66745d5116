// Whole runs of the local rule on diluted lattices and random graphs, in plain C.
// The study of speed times triadyn's kernels against this program.
//
// usage: sparse TOPOLOGY SIZE P RUNS SEED KEEP DEGREE REWIRE
// TOPOLOGY is triangular-periodic, triangular-open, honeycomb-periodic, erdos-renyi, watts-strogatz
// or barabasi-albert. KEEP is for the lattices, and the last two are for the random graphs.
//
// A run draws its graph, lists the cycles, goes on rejection-free until it is frozen, and finds the
// clusters. The program prints one line per run (time, flips, negative links, largest cluster,
// links, cycles), and then the seconds that all this took.

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "random.h"

enum { CAPACITY = 1 << 22, MAX_K = 6 };

typedef struct {
    int links, cycles;
    int ends[CAPACITY][2];
    int cycle_links[CAPACITY];  // k for each cycle
} Graph;

static Graph lattice, graph;
static int nodes, k = 3;

// The sides in which a link lies are sides[starts[link]] and on, each as 8 * cycle + side.
static int starts[CAPACITY], sides[CAPACITY];
static uint8_t negative[CAPACITY];

// Returns a uniform number strictly between 0 and 1.
static inline double uniform(void) { return ((draw() >> 12) + 0.5) * 0x1p-52; }

static void check_room(long items) {
    if (items < CAPACITY - MAX_K) return;
    fputs("the graph is too large: raise CAPACITY\n", stderr);
    exit(2);
}

static inline void add_link(Graph *to, int u, int v) {
    to->ends[to->links][0] = u, to->ends[to->links++][1] = v;
}

// ---- Lattices
//
// Cell c owns the links 3c, 3c + 1 and 3c + 2. An open lattice is cut out of the torus, by marking
// the links that cross its edges as absent.

static uint8_t absent[CAPACITY];

static void add_face(const int *links) {
    memcpy(lattice.cycle_links + k * lattice.cycles++, links, k * sizeof *links);
}

static void build_lattice(int size, int is_honeycomb, int is_open) {
    int cells = size * size;
    check_room(6L * size * size);
    k = is_honeycomb ? 6 : 3, nodes = is_honeycomb ? 2 * cells : cells;
    for (int cell = 0; cell < cells; cell++) {
        int x = cell % size, y = cell / size;
        int right = y * size + (x + 1) % size, above = (y + 1) % size * size + x;
        if (is_honeycomb) {  // the cell's second site is linked to three first sites
            add_link(&lattice, cells + cell, cell);
            add_link(&lattice, cells + cell, right);
            add_link(&lattice, cells + cell, above);
            add_face((int[]){3 * cell + 1, 3 * right, 3 * right + 2, 3 * above + 1, 3 * above,
                             3 * cell + 2});
            continue;
        }
        add_link(&lattice, cell, right);
        add_link(&lattice, cell, above);
        add_link(&lattice, right, above);
        add_face((int[]){3 * cell, 3 * cell + 2, 3 * cell + 1});
        add_face((int[]){3 * right + 1, 3 * above, 3 * cell + 2});
        absent[3 * cell] = is_open && x + 1 == size;
        absent[3 * cell + 1] = is_open && y + 1 == size;
        absent[3 * cell + 2] = absent[3 * cell] || absent[3 * cell + 1];
    }
}

// Neither loop has a branch: a link or a face that is not kept is overwritten by the next.
static void dilute(double keep) {
    static int number[CAPACITY];  // a link's new number, or -1
    int links = 0, cycles = 0;
    uint64_t threshold = keep * 0x1p53;
    for (int link = 0; link < lattice.links; link++) {
        int is_kept = (draw() >> 11 < threshold) & !absent[link];
        memcpy(graph.ends[links], lattice.ends[link], sizeof *graph.ends);
        number[link] = links | (is_kept - 1);
        links += is_kept;
    }
    for (int face = 0; face < lattice.cycles; face++) {
        int all = 0;
        for (int side = 0; side < k; side++)
            all |= graph.cycle_links[k * cycles + side] = number[lattice.cycle_links[k * face + side]];
        cycles += all >= 0;
    }
    graph.links = links, graph.cycles = cycles;
}

// ---- Random graphs, with the distributions of networkx's generators

// The gaps between the linked pairs are geometrically distributed.
static void erdos_renyi(double degree) {
    double scale = 1 / log1p(-degree / (nodes - 1));
    long u = 1, v = -1;
    for (;;) {
        v += 1 + (long)(log(uniform()) * scale);
        while (v >= u && u < nodes) v -= u++;
        if (u == nodes) return;
        add_link(&graph, u, v);
    }
}

// Node u owns the links half * u and on. No node may become linked to all others.
static void watts_strogatz(int half, double rewire) {
    uint64_t threshold = rewire * 0x1p53;
    for (int u = 0; u < nodes; u++)
        for (int v = u + 1; v <= u + half; v++) add_link(&graph, u, v < nodes ? v : v - nodes);
    for (int j = 0; j < half; j++)
        for (int u = 0; u < nodes; u++) {
            if (draw() >> 11 >= threshold) continue;
            int w, is_taken;
            do {
                w = below(draw() >> 32, nodes), is_taken = w == u;
                for (int i = 0; i < half; i++)
                    is_taken |= (graph.ends[half * u + i][1] == w) | (graph.ends[half * w + i][1] == u);
            } while (is_taken);
            graph.ends[half * u + j][1] = w;
        }
}

// A uniform pick among the ends of the links chooses a node in proportion to its degree.
static void barabasi_albert(int m) {
    static int chosen_by[CAPACITY];
    memset(chosen_by, 0, nodes * sizeof *chosen_by);
    for (int u = 1; u <= m; u++) add_link(&graph, u, 0);
    for (int u = m + 1; u < nodes; u++)
        for (int earlier = graph.links; graph.links < earlier + m;) {
            uint32_t end = below(draw() >> 32, 2 * earlier);
            int target = graph.ends[end >> 1][end & 1];
            if (chosen_by[target] != u) chosen_by[target] = u, add_link(&graph, u, target);
        }
}

// Each link is an arrow to its lower node. A triangle is a path u -> v -> w, closed by u -> w.
static void list_triangles(void) {
    static struct { int head, link; } arrows[CAPACITY];
    static int first[CAPACITY], link_to[CAPACITY];  // link_to holds 1 + the link from u, or 0
    int (*ends)[2] = graph.ends, *found = graph.cycle_links;
    memset(first, 0, (nodes + 1) * sizeof *first);
    for (int link = 0; link < graph.links; link++)
        first[ends[link][0] > ends[link][1] ? ends[link][0] : ends[link][1]]++;
    for (int u = 0; u < nodes; u++) first[u + 1] += first[u];
    for (int link = 0; link < graph.links; link++) {
        int a = ends[link][0], b = ends[link][1], tail = a > b ? a : b, at = --first[tail];
        arrows[at].head = a + b - tail, arrows[at].link = link;
    }
    for (int u = 0; u < nodes; u++) {
        int begin = first[u], end = first[u + 1];
        for (int i = begin; i < end; i++) link_to[arrows[i].head] = arrows[i].link + 1;
        for (int i = begin; i < end; i++)
            for (int v = arrows[i].head, j = first[v], stop = first[v + 1]; j < stop; j++) {
                int closing = link_to[arrows[j].head];
                if (!closing) continue;
                check_room(found - graph.cycle_links);
                *found++ = arrows[i].link, *found++ = arrows[j].link, *found++ = closing - 1;
            }
        for (int i = begin; i < end; i++) link_to[arrows[i].head] = 0;
    }
    graph.cycles = (found - graph.cycle_links) / 3;
}

// ---- A run

static void sort_sides_by_link(void) {
    memset(starts, 0, (graph.links + 1) * sizeof *starts);
    for (int i = 0; i < k * graph.cycles; i++) starts[graph.cycle_links[i]]++;
    for (int link = 0; link < graph.links; link++) starts[link + 1] += starts[link];
    for (int cycle = 0; cycle < graph.cycles; cycle++)
        for (int side = 0; side < k; side++)
            sides[--starts[graph.cycle_links[k * cycle + side]]] = 8 * cycle + side;
}

// A cycle's mask has a bit for each negative side. For each mask, these are the cumulative
// probabilities of flipping its sides, times 2^32.
static uint64_t cuts[1 << MAX_K][MAX_K];

static void tabulate_rule(double p) {
    for (int mask = 1; mask < 1 << k; mask++) {
        int count = __builtin_popcount(mask);
        double sum = 0;
        for (int side = 0; side < k; side++) {
            sum += mask >> side & 1 ? (count == k ? 1 : p) / count : (1 - p) / (k - count);
            cuts[mask][side] = llround(sum * 0x1p32);
        }
    }
}

// Runs from random signs until no cycle is frustrated. It is inlined, to have a version for each k.
static inline __attribute__((always_inline)) void freeze(int k, double *attempts, long *flips) {
    static uint8_t masks[CAPACITY];
    static int frustrated[CAPACITY], slots[CAPACITY];
    int count = 0, scaled_for = 0;
    uint64_t bits = 0;
    for (int link = 0, links = graph.links; link < links; link++) {
        bits = link % 64 ? bits >> 1 : draw();
        negative[link] = bits & 1;
    }
    for (int cycle = 0; cycle < graph.cycles; cycle++) {
        int mask = 0;
        for (int side = 0; side < k; side++) mask |= negative[graph.cycle_links[k * cycle + side]] << side;
        masks[cycle] = mask, frustrated[count] = cycle, slots[cycle] = count;
        count += __builtin_parity(mask);
    }
    for (double scale = 0; count; ++*flips) {
        if (count != scaled_for) scale = 1 / log1p(-(double)count / graph.cycles), scaled_for = count;
        *attempts += 1 + (long)(log(uniform()) * scale);
        bits = draw();
        int cycle = frustrated[below(bits >> 32, count)], side = 0;
        for (int i = 0; i < k - 1; i++) side += (uint32_t)bits >= cuts[masks[cycle]][i];
        int link = graph.cycle_links[k * cycle + side];
        negative[link] ^= 1;
        for (int i = starts[link], stop = starts[link + 1]; i < stop; i++) {
            int other = sides[i] >> 3;
            if (__builtin_parity(masks[other] ^= 1 << (sides[i] & 7))) {
                slots[other] = count, frustrated[count++] = other;
            } else {
                int moved = frustrated[--count];
                slots[moved] = slots[other], frustrated[slots[other]] = moved;
            }
        }
    }
}

static int parent[CAPACITY];

static inline int root_of(int node) {
    while (parent[node] != node) node = parent[node] = parent[parent[node]];
    return node;
}

// Returns the number of links in the largest cluster, and counts the negative links.
static int largest_cluster(int *total) {
    static int sizes[CAPACITY];
    int largest = 0;
    for (int node = 0; node < nodes; node++) parent[node] = node, sizes[node] = 0;
    for (int link = 0; link < graph.links; link++) {
        if (!negative[link]) continue;
        int a = root_of(graph.ends[link][0]), b = root_of(graph.ends[link][1]);
        int root = sizes[a] > sizes[b] ? a : b;
        sizes[root] = sizes[a] + (a != b ? sizes[b] : 0) + 1;
        parent[a] = parent[b] = root;
        if (sizes[root] > largest) largest = sizes[root];
        ++*total;
    }
    return largest;
}

int main(int argc, char **argv) {
    if (argc != 9) {
        fputs("usage: sparse TOPOLOGY SIZE P RUNS SEED KEEP DEGREE REWIRE\n", stderr);
        return 2;
    }
    const char *topology = argv[1];
    int size = nodes = atoi(argv[2]), runs = atoi(argv[4]);
    double keep = atof(argv[6]), degree = atof(argv[7]), rewire = atof(argv[8]);
    int is_honeycomb = !strcmp(topology, "honeycomb-periodic");
    int is_open = !strcmp(topology, "triangular-open");
    int is_lattice = is_honeycomb || is_open || !strcmp(topology, "triangular-periodic");
    struct { double attempts; long flips; int negative, largest, links, cycles; } *rows;
    rows = calloc(runs, sizeof *rows);
    seed_with(atoll(argv[5]));
    check_room(size * (degree + 1));

    clock_t began = clock();
    if (is_lattice) build_lattice(size, is_honeycomb, is_open);
    tabulate_rule(atof(argv[3]));
    for (int run = 0; run < runs; run++) {
        if (!is_lattice) {
            graph.links = 0;
            if (!strcmp(topology, "erdos-renyi")) erdos_renyi(degree);
            else if (!strcmp(topology, "watts-strogatz")) watts_strogatz(degree / 2, rewire);
            else barabasi_albert(degree / 2);
            list_triangles();
            sort_sides_by_link();
        } else if (run == 0 || keep < 1) {
            dilute(keep);
            sort_sides_by_link();
        }
        double attempts = 0;
        long flips = 0;
        if (k == 3) freeze(3, &attempts, &flips);
        else freeze(6, &attempts, &flips);
        rows[run].attempts = attempts, rows[run].flips = flips;
        rows[run].links = graph.links, rows[run].cycles = graph.cycles;
        rows[run].largest = largest_cluster(&rows[run].negative);
    }
    double seconds = (double)(clock() - began) / CLOCKS_PER_SEC;

    for (int run = 0; run < runs; run++)
        printf("%.17g %ld %d %d %d %d\n", rows[run].attempts / fmax(rows[run].links, 1), rows[run].flips,
               rows[run].negative, rows[run].largest, rows[run].links, rows[run].cycles);
    printf("%g\n", seconds);
    return 0;
}
