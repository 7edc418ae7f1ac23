package tune

import (
	"math"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"pgmsim/experiments"
	. "pgmsim/internal/dev/testkit"
	"pgmsim/pgm"
	"pgmsim/sim"
)

// A binder gives options to a real library, by the program of testdata/bind.c. It returns what that has printed.
type binder func(t *testing.T, library, options string) (string, error)

func newBinder(t *testing.T) binder {
	t.Helper()
	const noNamespace = 77
	pkgConfig := Tool(t, "pkg-config", "pkg-config")
	compiler := Tool(t, "gcc", "build-essential")
	flags, err := exec.CommandContext(t.Context(), pkgConfig, "--cflags", "--libs", "openpgm-5.3", "libzmq").Output()
	if err != nil {
		Lack(t, "OpenPGM or libzmq", "libpgm-dev, libzmq3-dev")
	}
	program := filepath.Join(t.TempDir(), "bind")
	arguments := append([]string{"-Wall", "-o", program, "testdata/bind.c"}, strings.Fields(string(flags))...)
	if out, err := exec.CommandContext(t.Context(), compiler, arguments...).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	return func(t *testing.T, library, options string) (string, error) {
		t.Helper()
		cmd := exec.CommandContext(t.Context(), program, library)
		cmd.Stdin = strings.NewReader(options)
		out, err := cmd.CombinedOutput()
		if cmd.ProcessState.ExitCode() == noNamespace {
			t.Skip("this user may not make a network namespace")
		}
		return string(out), err
	}
}

// extremes go past each end of each option's range.
func extremes() map[string]func(*pgm.Settings, *experiments.Trial) {
	const month = 30 * 24 * 3600 * sim.Second
	timers := func(s *pgm.Settings, t sim.Time) {
		s.SPMInterval = t
		s.SPMRequestWait = t
		s.NAKBackoff = t
		s.NCFWait.Fixed = t
		s.DataWait.Fixed = t
		s.Heartbeats = []sim.Time{t, t}
	}
	windows := func(r *experiments.Trial, packets int) {
		r.Scenario.Settings.Window = pgm.Capacity{Packets: packets}
		r.Result.WindowPackets = packets
		r.Result.ReceiveWindowPackets = packets
	}
	type trial = experiments.Trial
	return map[string]func(*pgm.Settings, *trial){
		"the profile":       func(*pgm.Settings, *trial) {},
		"the lowest rates":  func(s *pgm.Settings, _ *trial) { s.RateLimitBps, s.RepairLimitBps = 1, 1 },
		"the highest rates": func(s *pgm.Settings, _ *trial) { s.RateLimitBps, s.RepairLimitBps = 1e12, 1e12 },
		"no rate":           func(s *pgm.Settings, _ *trial) { s.RateLimitBps = 0 },
		"a rate for data":   func(s *pgm.Settings, _ *trial) { s.RateLimitBps, s.RepairsInLimit = 1e12, false },
		"the least MTU":     func(s *pgm.Settings, _ *trial) { s.MTUBytes, s.RateLimitBps = 128, 1 },
		"the largest MTU":   func(s *pgm.Settings, _ *trial) { s.MTUBytes, s.RateLimitBps = 65000, 1 },
		"the least window":  func(_ *pgm.Settings, r *trial) { windows(r, 1) },
		"the largest window": func(s *pgm.Settings, r *trial) {
			s.RateLimitBps = 1e12
			windows(r, math.MaxInt32-1)
		},
		"a month's window":    func(s *pgm.Settings, _ *trial) { s.Window = pgm.Capacity{Time: month} },
		"no window":           func(_ *pgm.Settings, r *trial) { windows(r, math.MaxInt32) },
		"the shortest timers": func(s *pgm.Settings, _ *trial) { timers(s, 1) },
		"the longest timers":  func(s *pgm.Settings, _ *trial) { timers(s, month) },
		"no SPMs": func(s *pgm.Settings, _ *trial) {
			s.SPMInterval, s.SPMRequestWait, s.Heartbeats = 0, 0, nil
		},
		"no retries":       func(s *pgm.Settings, _ *trial) { s.NCFRetries, s.DataRetries = 0, 0 },
		"the most retries": func(s *pgm.Settings, _ *trial) { s.NCFRetries, s.DataRetries = 1e6, pgm.Unlimited },
		"the least parity": func(s *pgm.Settings, _ *trial) { s.FECGroup, s.FECOnDemand = 2, true },
		"the most parity":  func(s *pgm.Settings, _ *trial) { s.FECGroup, s.FECProactive = 128, 127 },
		"the least mark":   func(s *pgm.Settings, _ *trial) { s.SendQueue = 1 },
		"the highest mark": func(s *pgm.Settings, _ *trial) { s.SendQueue = 10e6 },
		"one hop":          func(_ *pgm.Settings, r *trial) { r.Scenario.Tree = chainOf(1) },
		"the most hops":    func(_ *pgm.Settings, r *trial) { r.Scenario.Tree = chainOf(300) },
	}
}

func TestTheRealLibrariesTakeTheWrittenOptions(t *testing.T) {
	bind := newBinder(t)
	for _, library := range []string{"zeromq", "openpgm"} {
		for name, change := range extremes() {
			t.Run(library+"/"+name, func(t *testing.T) {
				t.Parallel()
				trial := trialOf(library)
				change(&trial.Scenario.Settings, trial)
				options := setupOf(trial).sockets().String()
				if out, err := bind(t, library, options); err != nil {
					t.Errorf("%v: %s\n%s", err, out, options)
				}
			})
		}
	}
}

// This shows that the ranges are the libraries' own, and that the test above can fail.
func TestTheRealLibrariesRefuseOneStepMore(t *testing.T) {
	bind := newBinder(t)
	for _, c := range []struct{ library, option, line string }{
		{"zeromq", "ZMQ_RATE", "ZMQ_RATE = 17179870\n"},
		{"zeromq", "ZMQ_RATE", "ZMQ_RATE = 11\n"},
		{"zeromq", "ZMQ_MULTICAST_HOPS", "ZMQ_MULTICAST_HOPS = 256\n"},
		{"openpgm", "PGM_TXW_MAX_RTE", "PGM_TXW_MAX_RTE = 1499\n"},
		{"openpgm", "PGM_NAK_NCF_RETRIES", "PGM_NAK_NCF_RETRIES = 256\n"},
		{"openpgm", "PGM_NAK_DATA_RETRIES", "PGM_NAK_DATA_RETRIES = 0\n"},
		{"openpgm", "PGM_PEER_EXPIRY", ""},
		{"openpgm", "PGM_HEARTBEAT_SPM", ""},
	} {
		t.Run(c.option, func(t *testing.T) {
			t.Parallel()
			written := setupOf(trialOf(c.library)).sockets().String()
			options := regexp.MustCompile(c.option+" = .*\n").ReplaceAllString(written, c.line)
			if _, err := bind(t, c.library, options); err == nil {
				t.Errorf("%s has taken\n%s", c.library, options)
			}
		})
	}
}
