// Prints the CPUs that a map would plan for, and the quota. Both are read once for each process.
#include <chm/detail/platform/platform.hpp>
#include <cstdio>

int main() { std::printf("%u %g\n", chm::Native::cpu_count(), chm::detail::cpu_quota()); }
