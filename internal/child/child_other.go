//go:build !linux

package child

import "syscall"

// signalOrphan does nothing: only Linux can signal a child when its parent dies.
func signalOrphan(*syscall.SysProcAttr, syscall.Signal) {}
