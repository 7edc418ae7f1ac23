package tune

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	. "pgmsim/internal/dev/testkit"
)

func TestOnlyANewOrEmptyFolderIsTaken(t *testing.T) {
	dir := t.TempDir()
	same(t, "an empty folder", CheckFolder(dir), nil)
	same(t, "a new one", CheckFolder(filepath.Join(dir, "new")), nil)
	checkRefusal(t, CheckFolder(Write(t, dir, "file", "")), "exists already")
	checkRefusal(t, CheckFolder(dir), "exists already")
}

func TestAnAnswersFolderAndDescriptionSayWhetherItMetTheGoals(t *testing.T) {
	t.Chdir(t.TempDir())
	e := lossless(t, "[10ms, 20ms, 30ms]", "traffic.packets=9", "repeat=1")
	for _, c := range []struct{ goal, folder, delay, description string }{
		{"app_mean_ms>5", "c-tuned", "10ms", "Tuned for the least topology.delay with app_mean_ms>5 and app_lost<1."},
		{"app_mean_ms>15", "c-tuned-2", "20ms", "Tuned for"},
		{"app_mean_ms>25", "c-tuned-3", "30ms", "Tuned for"},
		{"app_mean_ms>35", "c-nearest", "30ms", "No point of the sweep met app_mean_ms>35 and app_lost<1."},
	} {
		a := ask(t, e, "topology.delay", c.goal, "app_lost<1")
		Must(0, a.Write(t.Context(), ""))
		same(t, "the path", a.Config, filepath.Join("out", c.folder, "config.yaml"))
		if config := Text(a.Config); !strings.Contains(config, c.description) || !strings.Contains(config, c.delay) {
			t.Errorf("%s is\n%s", a.Config, config)
		}
		if _, err := os.Stat(filepath.Join("out", c.folder, socketsFile)); err == nil {
			t.Errorf("%s has the options of no library", c.folder)
		}
	}
}

func TestSocketOptionsAreWrittenOnce(t *testing.T) {
	dir := t.TempDir()
	a := ask(t, lossless(t, "[10ms]", "traffic.packets=9"), "servers", "app_lost<1")
	a.Sockets = &Sockets{Options: []Option{{"A", "1", "ms"}, {"B", "2", ""}}, Notes: []string{"A note."}}
	for range 2 {
		Must(0, a.Write(t.Context(), dir))
		same(t, "the file", Text(dir, "socket-options.txt"), "A = 1  # ms\nB = 2\n# A note.\n")
		a.Sockets.Notes = nil
	}
}
