// <iostream>, <fstream>, <sstream>, <iomanip> and <locale>, for host code.
#pragma once
#include "exceptions.h"
extern "C++" {
namespace std {
typedef long streamsize, streamoff, streampos;
struct locale {
  template <class... A> locale(const A &...);
  static const locale &classic();
  static locale global(const locale &);
};
struct ios_base {
  typedef int openmode, fmtflags, iostate, seekdir;
  typedef system_error failure;
  static constexpr openmode app = 1, ate = 2, binary = 4, in = 8, out = 16, trunc = 32;
  static constexpr iostate goodbit = 0, badbit = 1, eofbit = 2, failbit = 4;
  static constexpr seekdir beg = 0, cur = 1, end = 2;
  static const fmtflags boolalpha, dec, hex, oct, fixed, scientific, left, right, internal,
      showbase, showpoint, showpos, skipws, unitbuf, uppercase, adjustfield, basefield, floatfield;
  void *__state;
  virtual ~ios_base();
  fmtflags flags() const, flags(fmtflags), setf(fmtflags, fmtflags = 0);
  void unsetf(fmtflags);
  streamsize precision() const, precision(streamsize), width() const, width(streamsize);
  locale imbue(const locale &);
  static bool sync_with_stdio(bool = true);
};
#define __MAPSMT_STREAM(name) \
  template <class C, class = char_traits<C>> struct basic_##name; \
  typedef basic_##name<char> name; \
  typedef basic_##name<wchar_t> w##name; \
  template <class C, class Traits> struct basic_##name
__MAPSMT_STREAM(streambuf) {
  typedef int int_type;
  typedef Traits traits_type;
  virtual ~basic_streambuf();
  __MAPSMT_ANY(int, sgetc, sbumpc, sputc, sgetn, sputn, pubsync, pubsetbuf, in_avail);
  __MAPSMT_ANY(void, setg, setp);
  virtual int overflow(int = EOF), underflow(), sync();
  virtual streamsize xsputn(const C *, streamsize);
};
__MAPSMT_STREAM(ios) : ios_base {
  typedef C char_type;
  typedef Traits traits_type;
  typedef long pos_type, off_type;
  explicit basic_ios(basic_streambuf<C> * = nullptr);
  explicit operator bool() const;
  bool operator!() const, good() const, bad() const, fail() const, eof() const;
  iostate rdstate() const, exceptions() const;
  void clear(iostate = 0), setstate(iostate), exceptions(iostate), copyfmt(const basic_ios &);
  basic_streambuf<C> *rdbuf() const, *rdbuf(basic_streambuf<C> *);
  C fill() const, fill(C);
  void tie(basic_ios *);
};
// The operators are those of the real classes and no more, so that a file's own are chosen.
#define __MAPSMT_NUMBERS(m) \
  __MAPSMT_FOR(m, , bool, short, int, long, long long, float, double, long double); \
  __MAPSMT_FOR(m, unsigned, short, int, long, long long)
#define __MAPSMT_PRINTS(sign, T) basic_ostream &operator<<(sign T)
#define __MAPSMT_SCANS(sign, T) basic_istream &operator>>(sign T &)
__MAPSMT_STREAM(ostream) : virtual basic_ios<C> {
  explicit basic_ostream(basic_streambuf<C> * = nullptr);
  __MAPSMT_NUMBERS(__MAPSMT_PRINTS);
  __MAPSMT_FOR(__MAPSMT_PRINTS, , char, signed char, unsigned char, const char *, const wchar_t *,
               const void *, nullptr_t, basic_streambuf<C> *);
  basic_ostream &operator<<(basic_ostream &(basic_ostream &)), &operator<<(ios_base &(ios_base &));
  basic_ostream &put(C), &write(const C *, streamsize), &flush(), &seekp(streamoff, int = 0);
  streampos tellp();
};
__MAPSMT_STREAM(istream) : virtual basic_ios<C> {
  explicit basic_istream(basic_streambuf<C> * = nullptr);
  __MAPSMT_NUMBERS(__MAPSMT_SCANS);
  __MAPSMT_FOR(__MAPSMT_SCANS, , char, signed char, unsigned char, void *);
  basic_istream &operator>>(C *), &operator>>(basic_istream &(basic_istream &)),
      &operator>>(ios_base &(ios_base &));
  basic_istream &get(C &), &get(C *, streamsize, C = C()), &getline(C *, streamsize, C = C());
  basic_istream &read(C *, streamsize), &ignore(streamsize = 1, int = EOF), &unget(), &putback(C),
      &seekg(streamoff, int = 0);
  int get(), peek();
  streamsize gcount() const, tellg(), readsome(C *, streamsize);
};
__MAPSMT_STREAM(iostream) : basic_istream<C>, basic_ostream<C> {
  explicit basic_iostream(basic_streambuf<C> * = nullptr);
};
#define __MAPSMT_FILE_AND_STRING(direction) \
  __MAPSMT_STREAM(direction##fstream) : __##direction##stream<C> { \
    basic_##direction##fstream(); \
    template <class Path> explicit basic_##direction##fstream(const Path &, int = 0); \
    template <class Path> void open(const Path &, int = 0); \
    bool is_open() const; \
    void close(); \
  }; \
  __MAPSMT_STREAM(direction##stringstream) : __##direction##stream<C> { \
    basic_##direction##stringstream(); \
    explicit basic_##direction##stringstream(int), \
        basic_##direction##stringstream(const basic_string<C> &, int = 0); \
    basic_string<C> str() const; \
    void str(const basic_string<C> &); \
  }
template <class C> using __istream = basic_istream<C>;
template <class C> using __ostream = basic_ostream<C>;
template <class C> using __stream = basic_iostream<C>;
__MAPSMT_FILE_AND_STRING(i);
__MAPSMT_FILE_AND_STRING(o);
__MAPSMT_FILE_AND_STRING();
extern istream cin;
extern ostream cout, cerr, clog;
extern wostream wcout, wcerr;

struct __manipulator {};
#define __MAPSMT_WRITES(_, ...) \
  template <class C> basic_ostream<C> &operator<<(basic_ostream<C> &, const __VA_ARGS__ &)
__MAPSMT_FOR(__MAPSMT_WRITES, , basic_string<C>, basic_string_view<C>, __manipulator, error_code);
template <class C> basic_istream<C> &operator>>(basic_istream<C> &, basic_string<C> &);
template <class C> basic_istream<C> &operator>>(basic_istream<C> &, __manipulator);
template <class S, class T,
          enable_if_t<is_base_of_v<ios_base, S> && !__is_scalar(__decay(T)), int> = 0,
          class = decltype(declval<S &>() << declval<const T &>())>
S &&operator<<(S &&, const T &);
template <class C> basic_istream<C> &getline(basic_istream<C> &, basic_string<C> &, C = C());
template <class C> basic_istream<C> &getline(basic_istream<C> &&, basic_string<C> &, C = C());
__MAPSMT_ALIKE((template <class C> basic_ostream<C> &), ((basic_ostream<C> &)), endl, ends, flush);
template <class C> basic_istream<C> &ws(basic_istream<C> &);
__MAPSMT_ALIKE((ios_base &), ((ios_base &)), dec, hex, oct, fixed, scientific, defaultfloat,
               hexfloat, unitbuf);
__MAPSMT_ALIKE((ios_base &), ((ios_base &)), left, right, internal, boolalpha, noboolalpha, skipws,
               noskipws);
__MAPSMT_ALIKE((ios_base &), ((ios_base &)), showbase, noshowbase, showpoint, noshowpoint, showpos,
               noshowpos, uppercase, nouppercase);
__MAPSMT_ALIKE((__manipulator), ((int)), setw, setprecision, setfill, setbase, setiosflags,
               resetiosflags);
__manipulator put_time(const tm *, const char *), quoted(const string &);

template <class T, class...> struct ostream_iterator : __output {
  ostream_iterator(ios_base &, const char * = nullptr);
};
#define __MAPSMT_READER(_, name) \
  template <class T, class...> struct name : __iterator<const T> { \
    name(), name(ios_base &), name(streambuf *); \
  }
__MAPSMT_FOR(__MAPSMT_READER, , istream_iterator, istreambuf_iterator);
}  // namespace std
}
