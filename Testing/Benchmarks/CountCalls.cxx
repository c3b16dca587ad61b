// Counts a program's MPI calls through the profiling interface. Preload it into every rank:
//
//   mpiexec -np 4 env LD_PRELOAD=libBenchmarkCountCalls.so RIDGELCS_CALLS=calls.json pvbatch ...
//
// At the end, that file gets a list for each kind of call, with a count for each rank.

#include <mpi.h>

#include <array>
#include <atomic>
#include <cstdint>
#include <cstdlib>
#include <fstream>
#include <tuple>
#include <vector>

namespace
{

enum Kind
{
  Collectives,
  Sends,
  Receives,
  Waits, ///< And tests and probes, which move nothing.
};
constexpr std::array names{ "collectives", "sends", "receives", "waits" };

std::array<std::atomic<std::int64_t>, names.size()> counts{};

/// The type of a function's parameter, which spares spelling out MPI's signatures.
template <int Index, typename Result, typename... Parameters>
std::tuple_element_t<Index, std::tuple<Parameters...>> parameterOf(Result (*)(Parameters...));

} // namespace

#define PARAMETER(name, index) decltype(parameterOf<index>(&PMPI_##name)) a##index
#define PARAMETERS_1(name) PARAMETER(name, 0)
#define PARAMETERS_2(name) PARAMETERS_1(name), PARAMETER(name, 1)
#define PARAMETERS_3(name) PARAMETERS_2(name), PARAMETER(name, 2)
#define PARAMETERS_4(name) PARAMETERS_3(name), PARAMETER(name, 3)
#define PARAMETERS_5(name) PARAMETERS_4(name), PARAMETER(name, 4)
#define PARAMETERS_6(name) PARAMETERS_5(name), PARAMETER(name, 5)
#define PARAMETERS_7(name) PARAMETERS_6(name), PARAMETER(name, 6)
#define PARAMETERS_8(name) PARAMETERS_7(name), PARAMETER(name, 7)
#define PARAMETERS_9(name) PARAMETERS_8(name), PARAMETER(name, 8)

#define COUNT(kind, name, arity, ...)                                                              \
  int MPI_##name(PARAMETERS_##arity(name))                                                         \
  {                                                                                                \
    ++counts[kind];                                                                                \
    return PMPI_##name(__VA_ARGS__);                                                               \
  }

// All that VTK's controller and DIY use to communicate.
COUNT(Collectives, Allgather, 7, a0, a1, a2, a3, a4, a5, a6)
COUNT(Collectives, Allgatherv, 8, a0, a1, a2, a3, a4, a5, a6, a7)
COUNT(Collectives, Allreduce, 6, a0, a1, a2, a3, a4, a5)
COUNT(Collectives, Alltoall, 7, a0, a1, a2, a3, a4, a5, a6)
COUNT(Collectives, Barrier, 1, a0)
COUNT(Collectives, Bcast, 5, a0, a1, a2, a3, a4)
COUNT(Collectives, Gather, 8, a0, a1, a2, a3, a4, a5, a6, a7)
COUNT(Collectives, Gatherv, 9, a0, a1, a2, a3, a4, a5, a6, a7, a8)
COUNT(Collectives, Iallreduce, 7, a0, a1, a2, a3, a4, a5, a6)
COUNT(Collectives, Ibarrier, 2, a0, a1)
COUNT(Collectives, Ibcast, 6, a0, a1, a2, a3, a4, a5)
COUNT(Collectives, Reduce, 7, a0, a1, a2, a3, a4, a5, a6)
COUNT(Collectives, Scan, 6, a0, a1, a2, a3, a4, a5)
COUNT(Collectives, Scatter, 8, a0, a1, a2, a3, a4, a5, a6, a7)
COUNT(Collectives, Scatterv, 9, a0, a1, a2, a3, a4, a5, a6, a7, a8)
COUNT(Sends, Isend, 7, a0, a1, a2, a3, a4, a5, a6)
COUNT(Sends, Issend, 7, a0, a1, a2, a3, a4, a5, a6)
COUNT(Sends, Send, 6, a0, a1, a2, a3, a4, a5)
COUNT(Sends, Ssend, 6, a0, a1, a2, a3, a4, a5)
COUNT(Receives, Irecv, 7, a0, a1, a2, a3, a4, a5, a6)
COUNT(Receives, Recv, 7, a0, a1, a2, a3, a4, a5, a6)
COUNT(Waits, Iprobe, 5, a0, a1, a2, a3, a4)
COUNT(Waits, Probe, 4, a0, a1, a2, a3)
COUNT(Waits, Test, 3, a0, a1, a2)
COUNT(Waits, Testall, 4, a0, a1, a2, a3)
COUNT(Waits, Testany, 5, a0, a1, a2, a3, a4)
COUNT(Waits, Testsome, 5, a0, a1, a2, a3, a4)
COUNT(Waits, Wait, 2, a0, a1)
COUNT(Waits, Waitall, 3, a0, a1, a2)
COUNT(Waits, Waitany, 4, a0, a1, a2, a3)
COUNT(Waits, Waitsome, 5, a0, a1, a2, a3, a4)

int MPI_Finalize()
{
  int rank = 0;
  int size = 0;
  PMPI_Comm_rank(MPI_COMM_WORLD, &rank);
  PMPI_Comm_size(MPI_COMM_WORLD, &size);
  const char* path = std::getenv("RIDGELCS_CALLS");
  std::ofstream file;
  if (rank == 0 && path)
  {
    file.open(path);
  }
  for (std::size_t kind = 0; kind < names.size(); ++kind)
  {
    const std::int64_t mine = counts[kind];
    std::vector<std::int64_t> all(size);
    PMPI_Gather(&mine, 1, MPI_INT64_T, all.data(), 1, MPI_INT64_T, 0, MPI_COMM_WORLD);
    file << (kind == 0 ? "{\"" : "], \"") << names[kind] << "\": [";
    for (int other = 0; other < size; ++other)
    {
      file << (other == 0 ? "" : ", ") << all[other];
    }
  }
  file << "]}\n";
  file.close();
  return PMPI_Finalize();
}
