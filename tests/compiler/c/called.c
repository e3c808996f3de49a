/* Called by calls-c.f. */
int archived(int);
int compare(int, int);
const char *word_name(void);
int optional(void) __attribute__((weak));

int counter = 5;
int shared;
char large[300000];
short picture[2] __attribute__((section("picture.MEMF_CHIP"))) = {7, 8};
static const char *const names[] = {"zero", "one", "two"};

void count(void) { counter++, shared += 2; }
int quotient(int a, int b) { return a / b * 100 + a % b; }
const char *name(int n) { return n < 3 ? names[n] : word_name(); }
long long widen(long long x) { return x + 0x100000002; }
int through_archive(int n) { return archived(n) + (optional ? optional() : 0); }
int last_of_large(void) { return large[0] + large[sizeof large - 1]; }
int never_called(void) { extern int missing(void); return missing(); }

int twelve(int a, int b, int c, int d, int e, int f, int g, int h, int i, int j, int k, int l) {
    int all[] = {a, b, c, d, e, f, g, h, i, j, k, l}, in_place = 0;
    for (int n = 0; n < 12; n++) in_place += all[n] == n + 1;
    return in_place;
}

void sort(int *cells, int count) {
    for (int i = 1; i < count; i++)
        for (int j = i; j > 0 && compare(cells[j - 1], cells[j]) > 0; j--) {
            int moved = cells[j];
            cells[j] = cells[j - 1], cells[j - 1] = moved;
        }
}
