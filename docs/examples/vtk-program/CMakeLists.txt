cmake_minimum_required(VERSION 3.18)
project(TrackGyre LANGUAGES C CXX)

find_package(RidgeLCS 1.0 REQUIRED)

add_executable(TrackGyre TrackGyre.cxx)
target_link_libraries(TrackGyre PRIVATE RidgeLCS::Filters)
