//go:build !unix

package external

import (
	"os"
	"os/exec"
)

// These systems have no process groups, so only the program itself is stopped.

func inOwnGroup(*exec.Cmd) {}

func killGroup(leader *os.Process) error { return leader.Kill() }
