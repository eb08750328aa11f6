# cmake -Dtemplates=FOLDER -Dclass=NAME -Dverilated=NAME -Dfamily=NAME -P wrap_core.cmake
# writes the class NAME around a Verilated core, in the folder that it is run in.

# The root's header declares the ports and the variables, one a line.
file(READ ${verilated}/${verilated}___024root.h header)
string(REGEX MATCHALL "VL_OUT[0-9W]*\\([A-Za-z0-9_]+|[/>] [A-Za-z0-9_]+__DOT__[A-Za-z0-9_]+"
  variables "${header}")
list(TRANSFORM variables REPLACE "^.*[( ](.*)$" "VARIABLE(\\1)")
list(JOIN variables "\n" variables)

string(REGEX MATCHALL "VL_OUT[0-9W]*\\([A-Za-z0-9_]+" outputs "${header}")
list(FILTER outputs EXCLUDE REGEX "quiet_o$")
list(TRANSFORM outputs REPLACE "^.*\\((.*)$" "words(root->\\1)")
list(JOIN outputs ", " outputs)

# In a plain schedule, the logic behind the inputs takes one pass and does not read the clock, and
# no logic runs between two triggers.
file(GLOB sources ${verilated}/*.cpp)
execute_process(RESULT_VARIABLE not_plain COMMAND awk [[
  /___act_|__VpreTriggered\.at/ { exit 1 }
  /___ico_.*\{$/, /^}/ { if (/->clk_i/) exit 1 }]] ${sources})
set(plain_schedule 0)
if(NOT not_plain AND header MATCHES "VlTriggerVec<1> __VicoTriggered")
  set(plain_schedule 1)
endif()

foreach(extension h cpp)
  configure_file(${templates}/core.${extension}.in ${class}.${extension} @ONLY)
  file(TOUCH ${class}.${extension})
endforeach()
