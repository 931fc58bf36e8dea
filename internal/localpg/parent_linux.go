package localpg

import "syscall"

// stopWithParent leaves no server behind when this process is killed.
func stopWithParent(attributes *syscall.SysProcAttr) { attributes.Pdeathsig = syscall.SIGINT }
