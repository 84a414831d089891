constexpr int kLanes = 64;
