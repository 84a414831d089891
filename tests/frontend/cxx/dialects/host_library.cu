// Host code as projects write it. It is never run, and g++ takes it as it stands.
#include <dirent.h>
#include <dlfcn.h>
#include <fcntl.h>
#include <getopt.h>
#include <iso646.h>
#include <pthread.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/time.h>
#include <unistd.h>
#include <algorithm>
#include <any>
#include <array>
#include <atomic>
#include <bitset>
#include <charconv>
#include <chrono>
#include <cinttypes>
#include <complex>
#include <condition_variable>
#include <cstring>
#include <deque>
#include <filesystem>
#include <fstream>
#include <functional>
#include <future>
#include <iomanip>
#include <iostream>
#include <iterator>
#include <list>
#include <map>
#include <memory>
#include <mutex>
#include <numeric>
#include <optional>
#include <queue>
#include <random>
#include <regex>
#include <set>
#include <shared_mutex>
#include <sstream>
#include <string_view>
#include <thread>
#include <typeindex>
#include <unordered_map>
#include <unordered_set>
#include <variant>
#include <vector>

struct Shape { int rows, columns; };
std::ostream &operator<<(std::ostream &out, const Shape &s) { return out << s.rows << 'x' << s.columns; }
template <class T> std::ostream &operator<<(std::ostream &out, const std::vector<T> &all) {
  std::copy(all.begin(), all.end(), std::ostream_iterator<T>(out, " "));
  return out;
}
template <> struct std::hash<Shape> {
  size_t operator()(const Shape &s) const { return std::hash<int>{}(s.rows); }
};
struct Node : std::enable_shared_from_this<Node> {
  Node(int, std::string = "");
  virtual ~Node() = default;
  int work(int) const;
  std::vector<Node> children;
  std::map<std::string, Node> named;
  std::unique_ptr<Shape> hidden;
  std::optional<std::string> label = std::nullopt;
};
struct Leaf : Node { using Node::Node; };
struct Failure : std::runtime_error { using std::runtime_error::runtime_error; };
enum Colour { red };

void sequences(int n) {
  std::vector<int> a, b(n), c(n, 1), d{1, 2}, e = {}, f(b.begin(), b.end()), g = {1};
  std::vector<std::vector<float>> rows(n, std::vector<float>(3, 0));
  std::vector<std::pair<int, std::string>> pairs = {{1, "a"}, {2, "b"}};
  std::vector deduced = {1.0, 2.0};
  a = {1, 2, 3}; a = {}; a.insert(a.end(), b.begin(), b.end()); a.insert(a.begin(), {1, 2}); a.assign(3, 4);
  pairs.push_back({3, "c"}); pairs.emplace_back(4, "d"); pairs.push_back(std::make_pair(5, "e"));
  sort(a.begin(), a.end()); std::sort(a.rbegin(), a.rend(), std::greater<int>());
  a.erase(std::remove_if(a.begin(), a.end(), [&](int x) { return x > n; }), a.end());
  std::transform(a.cbegin(), a.cend(), std::back_inserter(b), [](auto x) { return x + 1; });
  n = std::accumulate(a.begin(), a.end(), 1, std::multiplies<int>()) + *std::max_element(begin(a), end(a));
  n = std::lower_bound(a.begin(), a.end(), 3) - a.begin() + std::distance(a.begin(), std::find(a.begin(), a.end(), 2));
  std::partial_sum(a.begin(), a.end(), b.begin() + 1); std::iota(a.begin(), a.end(), 0); std::swap(a, b);
  for (std::vector<int>::const_iterator at = a.begin(); at != a.end() and a != b; ++at) n += *at;
  for (const auto &[number, name] : pairs) n += number + name.size();
  std::vector<int>().swap(a);
  std::list<int> list{1}; list.sort(); std::deque<Shape> shapes; shapes.push_front({1, 2});
  std::priority_queue<int, std::vector<int>, std::greater<>> heap; heap.push(heap.top());
  std::bitset<40> bits(3); bits[2] = bits.test(1); std::array<std::string, 2> names{"a", "b"};
  std::vector<bool> flags(3, false); flags[0] = true;
}

void tables() {
  static const std::unordered_map<std::string, int> sizes = {{"a", 1}, {"b", 2}};
  std::map<std::pair<int, int>, std::vector<int>> cache; std::set<int> seen{1, 2}, none = {};
  std::map<int, int> one = {{1, 2}}; std::map<std::string, std::string> two{{"a", "b"}};
  std::unordered_set<const void *> addresses; std::map<std::tuple<int, long>, std::unique_ptr<Node>> owned;
  if (auto at = sizes.find("a"); at != sizes.end()) cache[{at->second, sizes.at("b")}].push_back(1);
  auto [at, fresh] = seen.insert(3); one.insert({1, *at}); one.insert(std::make_pair(2, fresh)); one.erase(1);
  for (auto &[key, value] : cache) value.resize(key.first);
  for (std::map<int, int>::iterator i = one.begin(); i != one.end();) i = one.erase(i);
  owned[std::make_tuple(1, 2)] = std::make_unique<Leaf>(1); owned.emplace(std::make_tuple(1, 2), nullptr);
  std::unordered_map<std::type_index, int> types; types[typeid(int)] = addresses.count(nullptr);
}

std::string text(std::string_view view, const char *name) {
  using namespace std::literals;
  std::string s = "a"s + name + '/' + std::to_string(1.5f) + std::string(view) + std::string(3, ' '), t{name};
  s += view; s += 'c'; s = view; s = "x"; s = 'x'; s = {}; s.append(t).erase(0, 1); s.erase(s.begin());
  std::transform(s.begin(), s.end(), s.begin(), ::tolower);
  if (s == "a" || "b" != s || s == view || view == "c"sv || s < t || s.find('a') == std::string::npos) return {};
  constexpr std::string_view fixed = "abc"; static_assert(fixed.size() == 3 && fixed.substr(1) == "bc");
  std::ostringstream out; std::istringstream in(s); std::stringstream both; int n; float x;
  out << std::setw(3) << std::fixed << std::setprecision(2) << 1.0 << Shape{} << std::vector<int>{} << view << std::endl;
  std::cerr << red << uint8_t(1) << size_t(1) << &n << name << s << std::hex << true << std::flush;
  while (in >> n >> x >> t && std::getline(both, t, ',')) both << in.rdbuf();
  std::ifstream file(s, std::ios::in | std::ios::binary); file.seekg(0, std::ios::end); size_t size = file.tellg();
  std::string all((std::istreambuf_iterator<char>(file)), std::istreambuf_iterator<char>());
  if (!file) throw Failure("cannot read " + s);
  std::smatch found; if (std::regex_search(s, found, std::regex("a(.)"))) t = found[1];
  std::from_chars(s.data(), s.data() + size, n); printf("%" PRId64 " %d", INT64_C(1), std::stoi(s));
  namespace fs = std::filesystem;
  for (const auto &entry : fs::directory_iterator(fs::path(s) / "a")) std::cout << entry.path() << fs::exists(entry);
  try { std::rethrow_exception(std::current_exception()); } catch (const std::exception &e) { return e.what(); }
  return (std::ostringstream() << Shape{}).str();
}

void owners(Node &node) {
  std::shared_ptr<Node> a = std::make_shared<Leaf>(1, "a"), b(new Node(1)), c = nullptr, d = node.shared_from_this();
  std::unique_ptr<float[]> cells(new float[3]), more = std::make_unique<float[]>(4);
  std::unique_ptr<FILE, decltype(&fclose)> file(fopen("a", "r"), &fclose);
  std::shared_ptr<void> raw(malloc(1), [](void *p) { free(p); });
  std::weak_ptr<Node> weak = a; cells[0] = a->work(1); cells = std::move(more); cells.reset(); a = nullptr;
  if (a && b != nullptr && a == weak.lock()) a = std::dynamic_pointer_cast<Leaf>(b);
  std::function<int(int)> f = [&](auto x) { return x; }, g = std::bind(&Node::work, &node, std::placeholders::_1);
  std::optional<int> size = f ? std::make_optional(g(1)) : std::nullopt; size = 3; size = {};
  node.label = "a"; if (size == 3 && node.label != std::nullopt) size.emplace(node.label->size() + size.value_or(1));
  std::variant<int, float, std::string> v = "a"; std::any any = 1;
  std::visit([](auto &&x, auto y) { std::cout << x << y; }, v, v);
  if (std::holds_alternative<int>(v)) std::get<int>(v) = std::any_cast<int>(any) + *std::get_if<1>(&v);
  std::tuple<int, std::string, std::unique_ptr<Node>> t{1, "a", nullptr}; auto moved = std::get<2>(std::move(t));
  int n; std::tie(n, std::ignore) = std::make_pair(1, 2); std::complex<double> z(1, 2); n = std::abs(z * 2.0 + std::sqrt(z));
}

void *worker(void *);
void threads(Node &node) {
  using namespace std::chrono_literals;
  static std::mutex mutex; static std::once_flag once; std::shared_mutex readers; std::condition_variable changed;
  std::atomic<int> count{0}; std::atomic<bool> done = false; std::vector<std::thread> pool;
  { std::lock_guard<std::mutex> a(mutex); std::lock_guard b(mutex); std::scoped_lock c(mutex); std::shared_lock d(readers); }
  std::unique_lock<std::mutex> lock(mutex); changed.wait(lock, [&] { return done.load(std::memory_order_acquire); });
  std::call_once(once, [&] { count += count++; }); pool.emplace_back([] {}); std::thread(&Node::work, &node, 1).join();
  std::future<int> later = std::async(std::launch::async, [](int &x) { return x; }, std::ref(errno));
  auto start = std::chrono::steady_clock::now(); std::this_thread::sleep_for(2 * 10ms + std::chrono::seconds(later.get()));
  std::chrono::duration<double, std::milli> took = std::chrono::steady_clock::now() - start;
  count = std::chrono::duration_cast<std::chrono::microseconds>(took).count() + (took > 1s);
  std::mt19937 engine(std::random_device{}()), other{1}; std::uniform_real_distribution<float> real(0, 1);
  std::uniform_int_distribution<> whole(0, 9); std::shuffle(pool.begin(), pool.end(), engine); count = real(engine) + whole(other);
  pthread_t thread; pthread_mutex_t plain = PTHREAD_MUTEX_INITIALIZER; pthread_create(&thread, NULL, worker, &plain); pthread_mutex_lock(&plain);
}

int system_calls(int count, char **words) {
  static struct option options[] = {{"size", required_argument, 0, 's'}, {}};
  struct stat status; struct timeval now; timespec exact; gettimeofday(&now, NULL); clock_gettime(CLOCK_MONOTONIC, &exact);
  int file = open(optarg, O_RDONLY); signal(SIGINT, SIG_IGN);
  if (fstat(file, &status) || !S_ISREG(status.st_mode) || S_ISDIR(status.st_mode)) std::fprintf(stderr, "%s", std::strerror(errno));
  if (mmap(nullptr, status.st_size, PROT_READ, MAP_SHARED, file, 0) == MAP_FAILED || dlopen("a", RTLD_NOW)) close(file);
  return getopt_long(count, words, "s:", options, nullptr) + readdir(opendir("."))->d_name[0] + sysconf(_SC_PAGESIZE);
}
