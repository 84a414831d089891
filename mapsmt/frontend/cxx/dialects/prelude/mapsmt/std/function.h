// The part of <functional> that keeps a callable, and <any>, for host code.
#pragma once
#include "../containers.h"
extern "C++" {
namespace std {
// What this is handed may be used at any later time, through `holder` or by another thread.
template <class... A> void __keep_for_later(void **holder, const A &...);

template <class> struct function;
template <class R, class... A> struct function<R(A...)> {
  typedef R result_type;
  void *__held[4];
  function(), function(nullptr_t), function(const function &);
  ~function();
  template <class F,
            enable_if_t<conjunction_v<negation<is_same<F, function>>, is_invocable_r<R, F &, A...>>,
                        int> = 0>
  function(F f) {
    (void)[&](A... x) { std::invoke(f, std::forward<A>(x)...); };
    __keep_for_later(__held, f);
  }
  function(R (*)(A...));
  function &operator=(const function &);
  R operator()(A...) const;
  explicit operator bool() const;
  bool operator==(nullptr_t) const, operator!=(nullptr_t) const;
  void swap(function &);
};

namespace placeholders {
struct __hole {};
extern const __hole _1, _2, _3, _4, _5, _6, _7, _8, _9;
}  // namespace placeholders
template <class F, class = void> struct __returned : type_identity<__mapsmt_anything> {};
template <class R, class... A> struct __returned<R (*)(A...)> : type_identity<R> {};
template <class R, class... A> struct __returned<R(A...) const> : type_identity<R> {};
template <class R, class... A> struct __returned<R(A...)> : type_identity<R> {};
template <class M, class C> struct __returned<M C::*> : __returned<M> {};
template <class F> struct __returned<F, void_t<decltype(&F::operator())>>
    : __returned<decltype(&F::operator())> {};
template <class R> struct __bound {
  void *__held;
  template <class... A> R operator()(A &&...) const;
};
__MAPSMT_ALIKE((template <class F, class... A> __bound<typename __returned<F>::type>), ((F, A...)),
               bind, bind_front, mem_fn);
template <class F> __bound<bool> not_fn(F);

struct any {
  void *__held[2];
  any(), any(const any &);
  ~any();
  template <class T, enable_if_t<!__is_same(T, any), int> = 0> any(T);
  bool has_value() const;
  const type_info &type() const;
  void reset();
};
template <class T> T any_cast(const any &);
template <class T> T any_cast(any &);
template <class T> T *any_cast(any *);
template <class T> const T *any_cast(const any *);
template <class T, class... A> any make_any(A &&...);
}  // namespace std
}
