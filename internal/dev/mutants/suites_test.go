//go:build mutants && unix

package mutants

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	. "pgmsim/internal/dev/testkit"
)

const memoryLimitKiB = 4 << 20

// suites runs the tests of packages. Each is built once, when it is first needed, with all the mutants in it.
type suites struct {
	t        *testing.T
	dir      string
	overlay  string
	timeouts map[string]time.Duration // of those that are built
}

// newSuites takes the files that stand in for the project's own, which stay as they are.
func newSuites(t *testing.T, texts map[string]string) *suites {
	s := &suites{t: t, dir: t.TempDir(), timeouts: map[string]time.Duration{}}
	replace := map[string]string{}
	for file, text := range texts {
		replace[Path(file)] = Write(t, s.dir, flat(file), text)
	}
	overlay := Must(json.Marshal(struct{ Replace map[string]string }{replace}))
	s.overlay = Write(t, s.dir, "overlay.json", string(overlay))
	return s
}

// catches reports whether a folder's tests fail, crash or hang with the mutant on.
func (s *suites) catches(folder string, m mutant) bool {
	if len(Must(filepath.Glob(Path(folder, "*_test.go")))) == 0 {
		return false
	}
	if s.timeouts[folder] == 0 {
		s.build(folder)
	}
	_, err := s.run(folder, m.String(), s.timeouts[folder])
	return err != nil
}

func (s *suites) build(folder string) {
	goTool(s.t, "test", "-c", "-vet=off", "-overlay", s.overlay, "-o", s.binary(folder), "./"+folder)
	start := time.Now()
	if output, err := s.run(folder, "", time.Hour); err != nil {
		s.t.Fatalf("the tests of %s fail with no mutant on: %v\n%s", folder, err, output)
	}
	// The margin is wide, or a busy machine would seem to catch mutants.
	s.timeouts[folder] = 5*time.Since(start) + 5*time.Second
}

func (s *suites) run(folder, activeMutant string, timeout time.Duration) ([]byte, error) {
	// Tests that crash do not remove their files.
	scratch := Must(os.MkdirTemp("", "mutant"))
	defer func() { _ = os.RemoveAll(scratch) }()
	ctx, cancel := context.WithTimeout(s.t.Context(), timeout)
	defer cancel()
	script := fmt.Sprintf(`ulimit -d %d && exec "$0" -test.failfast -test.timeout %v`, memoryLimitKiB, timeout)
	tests := exec.CommandContext(ctx, "sh", "-c", script, s.binary(folder))
	tests.Dir = Path(folder)
	tests.Env = append(tests.Environ(), "PGMSIM_MUTANT="+activeMutant, "TMPDIR="+scratch)
	// Nor do they end the programs that they have started.
	tests.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	tests.Cancel = func() error { return syscall.Kill(-tests.Process.Pid, syscall.SIGKILL) }
	tests.WaitDelay = time.Second
	return tests.CombinedOutput()
}

func (s *suites) binary(folder string) string { return filepath.Join(s.dir, flat(folder)+".test") }

func flat(path string) string { return strings.ReplaceAll(path, "/", "-") }

func goTool(t *testing.T, args ...string) string {
	var messages strings.Builder
	command := exec.Command("go", args...)
	command.Dir, command.Stderr = Path(), &messages
	output, err := command.Output()
	if err != nil {
		t.Fatalf("go %s: %v\n%s", args[0], err, &messages)
	}
	return string(output)
}
