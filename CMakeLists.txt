cmake_minimum_required(VERSION 3.21)
project(ahasp_planner)

option(AHASP_WITH_PYTHON "Build and install the Python package; off where pip has done that" ON)

find_package(Python3 REQUIRED COMPONENTS Interpreter)
find_package(ament_cmake REQUIRED)
find_package(ament_cmake_python REQUIRED)
find_package(rosidl_default_generators REQUIRED)
find_package(builtin_interfaces REQUIRED)
find_package(geometry_msgs REQUIRED)
find_package(std_msgs REQUIRED)

file(GLOB interfaces RELATIVE "${PROJECT_SOURCE_DIR}" CONFIGURE_DEPENDS msg/*.msg srv/*.srv)
rosidl_generate_interfaces(${PROJECT_NAME} ${interfaces}
  DEPENDENCIES builtin_interfaces geometry_msgs std_msgs)

# The ROS wheels name include folders of the machine that built them, which CMake would refuse.
get_directory_property(imported IMPORTED_TARGETS)
foreach(target IN LISTS imported)
  get_target_property(folders ${target} INTERFACE_INCLUDE_DIRECTORIES)
  if(folders AND target MATCHES "__rosidl_generator_py$")
    list(FILTER folders EXCLUDE REGEX "^/opt/python/")
    set_target_properties(${target} PROPERTIES INTERFACE_INCLUDE_DIRECTORIES "${folders}")
  endif()
endforeach()

install(DIRECTORY config launch DESTINATION share/${PROJECT_NAME} PATTERN __pycache__ EXCLUDE)

function(add_python_executable name module arguments)
  configure_file(cmake/executable.py.in executables/${name} @ONLY
    FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE
    WORLD_READ WORLD_EXECUTE)
  install(PROGRAMS "${PROJECT_BINARY_DIR}/executables/${name}" DESTINATION lib/${PROJECT_NAME})
endfunction()
add_python_executable(ahasp cli.main "")
foreach(node planner console simulated_fleet gazebo_fleet cmd_vel_driver nav2_adapter
    vda5050_bridge plc_bridge)
  add_python_executable(${node} ros.main "\"${node}\"")
endforeach()

if(AHASP_WITH_PYTHON)
  # ament_python_install_package clashes with the generated messages, which share the package's
  # name. So the folder is installed as plain files, over the generated and empty __init__.py.
  ament_get_python_install_dir(python_dir)
  set(package_dir "${python_dir}/${PROJECT_NAME}")
  install(DIRECTORY ${PROJECT_NAME}/ DESTINATION "${package_dir}"
    PATTERN __pycache__ EXCLUDE PATTERN *.so EXCLUDE)
  install(DIRECTORY config DESTINATION "${package_dir}/share")
  install(PROGRAMS "${PROJECT_BINARY_DIR}/executables/ahasp" DESTINATION bin)

  # A robot that needs only the messages and AgvClient can do without Cython.
  execute_process(COMMAND "${Python3_EXECUTABLE}" -c "import Cython"
    RESULT_VARIABLE no_cython OUTPUT_QUIET ERROR_QUIET)
  if(no_cython)
    message(WARNING "No Cython, so only the messages and AgvClient will work. "
      "For the planner, install cython3 and build again with --cmake-force-configure.")
  else()
    add_custom_target(compiled_search ALL
      COMMAND "${Python3_EXECUTABLE}" setup.py --quiet build_ext
        --build-lib "${PROJECT_BINARY_DIR}/compiled" --build-temp "${PROJECT_BINARY_DIR}/objects"
      WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}" VERBATIM)
    install(DIRECTORY "${PROJECT_BINARY_DIR}/compiled/${PROJECT_NAME}/"
      DESTINATION "${package_dir}")
  endif()

  if(BUILD_TESTING AND NOT no_cython)
    find_package(ament_cmake_pytest REQUIRED)
    ament_add_pytest_test(pytest test TIMEOUT 7200)
  endif()
endif()

ament_export_dependencies(rosidl_default_runtime)
ament_package()
