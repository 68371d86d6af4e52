/* Times one canonical labelling by nauty (sparse) or Traces, and prints the CPU seconds.
   Usage: nauty_peer nauty|traces LIMIT < graph. The graph is "n m", then n colours below n, then m
   pairs of vertices. After LIMIT seconds of CPU time the process ends by SIGPROF. */
#include <string.h>
#include <sys/time.h>
#include <time.h>

#include <nauty/traces.h>

static void read_colours(int n, int* lab, int* ptn) {
  int *colours = malloc(sizeof(int) * n), *ends = calloc(n, sizeof(int));
  for (int v = 0; v < n; v++) {
    if (scanf("%d", &colours[v]) != 1) exit(2);
    ends[colours[v]]++;
    ptn[v] = 1;
  }
  for (int colour = 0, end = 0; end < n; colour++) ptn[(ends[colour] = end += ends[colour]) - 1] = 0;
  for (int v = 0; v < n; v++) lab[--ends[colours[v]]] = v;
}

static void read_edges(int n, int m, sparsegraph* graph) {
  int* ends = malloc(sizeof(int) * 2 * m);
  SG_ALLOC(*graph, n, 2 * (size_t)m, "graph");
  graph->nv = n;
  graph->nde = 2 * (size_t)m;
  memset(graph->d, 0, sizeof(int) * n);
  for (int i = 0; i < 2 * m; i++) {
    if (scanf("%d", &ends[i]) != 1) exit(2);
    graph->d[ends[i]]++;
  }
  size_t start = 0;
  for (int v = 0; v < n; v++) graph->v[v] = start += graph->d[v];
  for (int i = 0; i < 2 * m; i++) graph->e[--graph->v[ends[i]]] = ends[i ^ 1];
}

/* While a timer runs, the process's clock moves in whole ticks, and the thread's does not. */
static double cpu_seconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return now.tv_sec + now.tv_nsec / 1e9;
}

int main(int argc, char** argv) {
  SG_DECL(graph);
  SG_DECL(canonical);
  int n, m;
  if (argc != 3 || scanf("%d %d", &n, &m) != 2) return 2;
  size_t bytes = sizeof(int) * n;
  int *lab = malloc(bytes), *ptn = malloc(bytes), *orbits = malloc(bytes);
  read_colours(n, lab, ptn);
  read_edges(n, m, &graph);
  long limit = atof(argv[2]) * 1e6;
  setitimer(ITIMER_PROF, &(struct itimerval){.it_value = {limit / 1000000, limit % 1000000}}, NULL);
  double start = cpu_seconds();
  if (strcmp(argv[1], "traces") == 0) {
    DEFAULTOPTIONS_TRACES(options);
    TracesStats stats;
    options.getcanon = TRUE;
    options.defaultptn = FALSE;
    Traces(&graph, lab, ptn, orbits, &options, &stats, &canonical);
  } else {
    DEFAULTOPTIONS_SPARSEGRAPH(options);
    statsblk stats;
    options.getcanon = TRUE;
    options.defaultptn = FALSE;
    sparsenauty(&graph, lab, ptn, orbits, &options, &stats, &canonical);
  }
  printf("%f\n", cpu_seconds() - start);
  return 0;
}
