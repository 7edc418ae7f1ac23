// Package examples has only a test, which uses the Go examples as another module would.
package examples

import (
	"os"
	"os/exec"
	"strings"
	"testing"

	. "pgmsim/internal/dev/testkit"
)

// inOwnModule moves to a module outside the checkout that holds both examples.
func inOwnModule(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, name := range []string{"method", "source"} {
		Must(0, os.CopyFS(name, os.DirFS(Path("examples", name))))
	}
	goTool(t, "mod", "init", "mystudy")
}

// goTool may fetch: another module's build reads the go.mod of modules that pgmsim's own build never needs.
func goTool(t *testing.T, args ...string) string {
	t.Helper()
	out, err := exec.CommandContext(t.Context(), "go", args...).CombinedOutput()
	if err != nil {
		t.Fatalf("go %v: %v\n%s", args, err, out)
	}
	return string(out)
}

func TestTheExamplesRunInAWorkspace(t *testing.T) {
	inOwnModule(t)
	goTool(t, "work", "init", ".", Path())
	summary := goTool(t, "run", "./method")
	if !strings.Contains(summary, "greedy") || len(Table(t, "out/greedy/runs.csv")) != 10 {
		t.Errorf("got %s", summary)
	}
	goTool(t, "run", "./source")
	const keyFramePackets = 10 * 30
	if len(Table(t, "out/video/packets.csv")) < 5*keyFramePackets {
		t.Error("the key frames were not sent")
	}
}

// A build would compile all of pgmsim again under its other version, so this stops at finding every package.
func TestAReplaceFindsTheCheckout(t *testing.T) {
	inOwnModule(t)
	goTool(t, "mod", "edit", "-require=pgmsim@v0.0.0", "-replace=pgmsim="+Path())
	Write(t, "", "go.sum", Text(Path("go.sum"))) // which go mod tidy would fetch
	folders := goTool(t, "list", "-mod=mod", "-deps", "-f", "{{.Dir}}", "./...")
	if !strings.Contains(folders, Path("experiments")+"\n") {
		t.Errorf("got %s", folders)
	}
}
