# cmake -Dtemplates=FOLDER -Dclass=NAME -Dverilated=NAME -Dfamily=NAME -P wrap_core.cmake
# writes the class NAME around a Verilated core, in the folder that it is run in.

# The root's header declares the ports and the variables, one a line.
file(READ ${verilated}/${verilated}___024root.h header)
string(REGEX MATCHALL "VL_OUT[0-9W]*\\([A-Za-z0-9_]+|[/>] [A-Za-z0-9_]+__DOT__[A-Za-z0-9_]+"
  variables "${header}")
list(TRANSFORM variables REPLACE "^.*[( ](.*)$" "VARIABLE(\\1)")
list(JOIN variables "\n" variables)

foreach(extension h cpp)
  configure_file(${templates}/core.${extension}.in ${class}.${extension} @ONLY)
  file(TOUCH ${class}.${extension})
endforeach()
