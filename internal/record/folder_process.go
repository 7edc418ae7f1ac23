package record

import (
	"bytes"
	"errors"
	"fmt"
	"hash/crc32"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"syscall"
)

// A process is the holder of a claim.
type process struct {
	host    string
	space   string // equal for processes that can see each other
	pid     int
	started string // tells it from a later one with its pid; empty where the system does not say
}

var thisProcess = sync.OnceValue(func() process {
	host, _ := os.Hostname()
	boot, _ := os.ReadFile("/proc/sys/kernel/random/boot_id")
	container, _ := os.Readlink("/proc/self/ns/pid")
	space := crc32.ChecksumIEEE(fmt.Append(boot, host, container, os.Getuid()))
	shortHost, _, _ := strings.Cut(filepath.Base(host), ".")
	p := process{host: shortHost, space: fmt.Sprintf("%x", space), pid: os.Getpid()}
	p.started, _ = linuxStatus(p.pid)
	return p
})

func (p process) fileName() string {
	return strings.Join([]string{p.host, p.space, strconv.Itoa(p.pid), p.started}, ".")
}

// parseProcess reads what fileName wrote. Anything else is a process of which nothing is known.
func parseProcess(name string) process {
	var p process
	p.host, name, _ = strings.Cut(name, ".")
	p.space, name, _ = strings.Cut(name, ".")
	pid, name, _ := strings.Cut(name, ".")
	p.pid, _ = strconv.Atoi(pid)
	p.started, _, _ = strings.Cut(name, ".")
	return p
}

func (p process) String() string { return fmt.Sprintf("process %d on %s", p.pid, p.host) }

// isRunning knows the answer only for a process on this machine.
func (p process) isRunning() (runs, known bool) {
	if p.space != thisProcess().space {
		return false, false
	}
	if p.started != "" {
		started, hasEnded := linuxStatus(p.pid)
		return started == p.started && !hasEnded, true
	}
	found, err := os.FindProcess(p.pid)
	if err != nil || errors.Is(found.Signal(syscall.Signal(0)), os.ErrProcessDone) {
		return false, true
	}
	return false, false // its pid may be another's by now
}

// linuxStatus returns nothing on other systems, and for a process that is gone.
func linuxStatus(pid int) (started string, hasEnded bool) {
	// The places of two fields after the program's name, by proc(5).
	const (
		stateField = 0
		startField = 19
	)
	stat, _ := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
	fields := strings.Fields(string(stat[bytes.LastIndexByte(stat, ')')+1:]))
	if len(fields) <= startField {
		return "", false
	}
	return fields[startField], fields[stateField] == "Z"
}
