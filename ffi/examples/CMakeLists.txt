# cmake -S examples -B build -DCMAKE_PREFIX_PATH=/path/to/the/sdk && cmake --build build
cmake_minimum_required(VERSION 3.16)
project(WorldloomExamples C CXX)
find_package(Worldloom 0.1 REQUIRED)

add_executable(chunks chunks.c)
target_link_libraries(chunks PRIVATE Worldloom::shared)

add_executable(pin pin.c)
target_link_libraries(pin PRIVATE Worldloom::static)

add_executable(flight flight.cpp)
target_link_libraries(flight PRIVATE Worldloom::static)
