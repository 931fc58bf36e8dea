//go:build !linux

package localpg

import "syscall"

// stopWithParent does nothing: only Linux can signal a child when its parent dies.
func stopWithParent(*syscall.SysProcAttr) {}
