/* Calls words.f. The result has a bit for each check that fails. */
int fib(int), accumulate(int), cells_given(int, int, int), steps(int);
int *square_at(int);
long long product(int, int);
void report(int);

int halve(int n) { return steps(n >> 1); }

int run(int n) {
    int sum = 0;
    for (int i = 0; i <= n; i++) sum += fib(i) ^ i;
    report(n);
    accumulate(n);
    return (sum != 168) | (accumulate(5) != 115) << 1 | (*square_at(3) != 9) << 2 |
           (product(-100000, 300000) != -30000000000) << 3 | (cells_given(7, 8, 9) != 3) << 4 | (steps(8) != 3) << 5;
}
