// <omp.h>.
#pragma once
extern "C" {
struct omp_lock_t {
  int __state;
};
int omp_get_thread_num(), omp_get_num_threads(), omp_get_max_threads(), omp_get_num_procs(),
    omp_get_thread_limit(), omp_in_parallel(), omp_get_dynamic(), omp_get_nested(), omp_get_level();
void omp_set_num_threads(int), omp_set_dynamic(int), omp_set_nested(int),
    omp_set_max_active_levels(int);
void omp_init_lock(omp_lock_t *), omp_destroy_lock(omp_lock_t *), omp_set_lock(omp_lock_t *),
    omp_unset_lock(omp_lock_t *);
double omp_get_wtime(), omp_get_wtick();
}
