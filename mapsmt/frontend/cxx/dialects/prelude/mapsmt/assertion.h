// <assert.h>, which takes NDEBUG as it stands each time that it is included.
#undef assert
#ifdef NDEBUG
#define assert(...) ((void)0)
#else
#define assert(...) __mapsmt_assert(static_cast<bool>(__VA_ARGS__))
#endif
