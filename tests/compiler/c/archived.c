/* Goes into an archive for calls-c.f. */
extern int shared;
int archived(int n) { return n + shared; }
