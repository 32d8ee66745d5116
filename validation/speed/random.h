// Random numbers for the C programs: the generator xoshiro256++, seeded by SplitMix64.
// The shifts and the constants are part of the definitions of those two generators.

#include <stdint.h>

static uint64_t state[4];

static inline uint64_t rotate(uint64_t x, int bits) { return x << bits | x >> (64 - bits); }

// Returns 64 random bits.
static inline uint64_t draw(void) {
    uint64_t result = rotate(state[0] + state[3], 23) + state[0], shifted = state[1] << 17;
    state[2] ^= state[0];
    state[3] ^= state[1];
    state[1] ^= state[2];
    state[0] ^= state[3];
    state[2] ^= shifted;
    state[3] = rotate(state[3], 45);
    return result;
}

static void seed_with(uint64_t seed) {
    for (int i = 0; i < 4; i++) {
        uint64_t x = seed += 0x9e3779b97f4a7c15;
        x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9;
        x = (x ^ x >> 27) * 0x94d049bb133111eb;
        state[i] = x ^ x >> 31;
    }
}

// Turns 32 random bits into a number below `count`, by a multiplication in place of a division.
static inline uint32_t below(uint32_t bits, uint32_t count) { return (uint64_t)bits * count >> 32; }
