// Statements that are hard to put a barrier beside. `s` is touched wherever a place should be.
#define T threadIdx.x
#define PUT(v) s[T] = v
#define TWO(v) s[0] = v; s[1] = v
#define WHOLE(v) do { s[2] = v; s[3] = v; } while (0)
#define ENDED(v) s[4] = v;
#define LOOP(i, n) for (int i = 0; i < n; i++)
#define UNROLL _Pragma("unroll")
#define NO_UNROLL
#define SAME(x) x

__host__ __device__ void both(int *s) { s[5] = 1; s[6] = 2; }

constexpr __device__ int constant(int *s) {
  s[7] = 1;
  return s[8];
}

template <int N> __device__ void fill(int *s) {
  if constexpr (N > 0)
    s[N] = N;
  else
    s[9] = 0;
}

struct Pair { int a, b; };

__global__ void k(int *s, int n) {
  PUT(1); SAME(s[1] = 2);
  TWO(3);
  if (n) TWO(4);
  WHOLE(5);
  if (n > 1) WHOLE(6); else s[0] = 7;
  ENDED(8)
  LOOP(i, n) s[i] = 9;
  LOOP(i, n) { s[i] = 10; }
  if (n > 2) // a comment; with { marks
    s[0] = "};"[n];
  else if (n > 3)
    if (n > 4) s[1] = '}';
    else s[2] = 11; /* goes
    on */
  for (int i = 0;
       i < n; i++)
#pragma unroll
    for (int j = 0; j < 2; j++)
      s[i + j] =
          12 +
          s[j];
#if __CUDA_ARCH__ > 700
#pragma unroll 2
#else
#pragma unroll
#endif
  for (int i = 0; i < n; i++) s[i] = 13;
  UNROLL for (int i = 0; i < 2; i++) s[i] = 14;
  NO_UNROLL
  while (s[0]) s[0]--;
  do s[1]++; while (s[1] < n);
  switch (n) {
  case 0: s[0] = 15;
  case 1:
  case 2:
    s[1] = 16;
    break;
  default: { s[2] = 17; }
  }
  if (n > 5) goto done;
  *(Pair *)s = Pair{1, 2};
  both(s); constant(s);
  fill<1>(s);
done:
  auto put = [&](int v) { s[0] = v;
    s[1] = v; };
  put(18); /* é */ s[2] = 19;
}
