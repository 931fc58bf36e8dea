// Package child starts processes that do not outlive this one.
package child

import (
	"os/exec"
	"runtime"
	"syscall"
)

// Start starts a command, which on Linux gets a signal if this process dies first. The channel is closed when it has ended.
func Start(command *exec.Cmd, orphaned syscall.Signal) (chan struct{}, error) {
	if command.SysProcAttr == nil {
		command.SysProcAttr = &syscall.SysProcAttr{}
	}
	signalOrphan(command.SysProcAttr, orphaned)
	started, exited := make(chan error), make(chan struct{})
	go func() {
		// The signal comes when the starting thread ends, so that thread is kept.
		runtime.LockOSThread()
		defer close(exited)
		err := command.Start()
		if started <- err; err == nil {
			_ = command.Wait() // its log has the cause
		}
	}()
	return exited, <-started
}
