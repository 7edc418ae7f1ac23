package cure

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgmsim/experiments/internal/verdict"
	"pgmsim/internal/base/lists"
	"pgmsim/internal/config"
	. "pgmsim/internal/dev/testkit"
	"pgmsim/internal/record"
	"pgmsim/internal/record/pb"
	"pgmsim/pgm"
)

// A world stands in for the simulator: it gives a trial its findings, by the keys that were set.
type world func(set map[string]string, t *Trial)

func (w world) search(t *testing.T, code verdict.Code, runs int) (found *pb.Cure, sets string) {
	made := 0
	run := func(_ context.Context, changes []config.Change) (*Trial, error) {
		made++
		trial := plainTrial()
		trial.Drops = make([]pgm.Drop, 1) // with which there is no prediction, and so no margin
		set := map[string]string{}
		for _, c := range changes {
			set[strings.TrimPrefix(c.Key, "protocol.")] = c.Value
			trial.Sets = append(trial.Sets, c.Key+"="+c.Value)
		}
		if w(set, trial); trial.Result == nil {
			return nil, ErrNoTrial
		}
		return trial, nil
	}
	found = Must(Search(t.Context(), run, record.Trouble{Code: string(code)}, runs))
	if made > runs || made != int(found.Runs) {
		t.Errorf("%d runs were made of %d, and %d are told", made, runs, found.Runs)
	}
	return found, strings.Join(lists.Map(found.Changes, (*pb.Cure_Change).GetSetting), " ")
}

func (t *Trial) suffers(code verdict.Code, lost int64) {
	t.Findings = append(t.Findings, verdict.Finding{Code: code, Ending: code, Nodes: []int{1}, Lost: lost})
	t.App.Lost += lost
}

func number(text string) int { return Must(strconv.Atoi(cmp.Or(text, "0"))) }

// needsBoth shows that it lacks retries only once its window is large enough.
var needsBoth world = func(set map[string]string, t *Trial) {
	if number(set["window"]) < 70 {
		t.suffers(verdict.SmallWindow, 10)
	} else if number(set["data_retries"]) < 11 {
		t.suffers(verdict.FewDataRetries, 10)
	}
}

func TestOneChangeUncoversTheNextAndEachIsLessened(t *testing.T) {
	found, sets := needsBoth.search(t, verdict.SmallWindow, 40)
	if sets != "protocol.window=100 protocol.data_retries=20" || found.IsUnfinished ||
		found.Before.LostDeliveries != 10 || found.After.LostDeliveries != 0 ||
		found.Changes[0].Concerns != "the protocol" {
		t.Errorf("got %v", found)
	}
}

func TestTheRunsAreACount(t *testing.T) {
	for runs, want := range []string{"", "", "", "protocol.window=1000 protocol.data_retries=500"} {
		found, sets := needsBoth.search(t, verdict.SmallWindow, runs)
		if sets != want || found.IsUnfinished != (runs == 1 || runs == 2) || (found.Before == nil) != (runs == 0) {
			t.Errorf("%d runs: %v", runs, found)
		}
	}
}

func TestAChangeThatALaterOneMakesNeedlessIsDropped(t *testing.T) {
	_, sets := world(func(set map[string]string, t *Trial) {
		switch {
		case set["data_retries"] != "":
		case set["window"] != "":
			t.suffers(verdict.FewDataRetries, 10)
		default:
			t.suffers(verdict.SmallWindow, 10)
		}
	}).search(t, verdict.SmallWindow, 40)
	if sets != "protocol.data_retries=5" {
		t.Errorf("got %s", sets)
	}
}

func TestAChangeIsKeptOnlyIfItSavesAGoodPart(t *testing.T) {
	for left, want := range map[int64]string{74: "protocol.ncf_wait=30ms protocol.ncf_retries=5", 75: ""} {
		found, sets := world(func(set map[string]string, t *Trial) {
			switch {
			case len(set) == 0 || set["ncf_wait"] == "":
				t.suffers(verdict.ShortNCFWait, 100)
			case len(set) == 1:
				t.suffers(verdict.ShortNCFWait, left)
			}
		}).search(t, verdict.ShortNCFWait, 40)
		if sets != want || found.IsUnfinished ||
			!slices.Equal(found.TriedKeys, []string{"protocol.ncf_wait", "protocol.ncf_retries"}) {
			t.Errorf("with %d left: %v", left, found)
		}
	}
}

func TestACureMustNotSlowARunThatLostNothing(t *testing.T) {
	for meanMs, want := range map[float64]string{105: "protocol.rate_limit=1.2Mbps", 106: "protocol.rate_limit=2Mbps"} {
		_, sets := world(func(set map[string]string, t *Trial) {
			t.App.MeanMs = 100
			switch set["rate_limit"] {
			case "":
				t.suffers(verdict.RateLimit, 0)
			case "1.2Mbps":
				t.App.MeanMs = meanMs
			}
		}).search(t, verdict.RateLimit, 40)
		if sets != want {
			t.Errorf("%v ms: got %s", meanMs, sets)
		}
	}
}

func TestAnotherVerdictMayStayOnlyBesideTheCureForALoss(t *testing.T) {
	for _, wasBefore := range []bool{true, false} {
		w := world(func(set map[string]string, t *Trial) {
			if set["window"] == "" {
				t.suffers(verdict.SmallWindow, 1)
			}
			if wasBefore || set["window"] != "" {
				t.suffers(verdict.DeadLink, 0)
			}
		})
		found, sets := w.search(t, verdict.SmallWindow, 40)
		if sets != "protocol.window=20" || !slices.Equal(found.After.Codes, []string{"dead_link"}) {
			t.Errorf("got %v", found)
		}
		if _, sets := w.search(t, verdict.DeadLink, 40); sets != "" {
			t.Errorf("%s passes for the cure of what stays", sets)
		}
	}
}

func TestWhatCannotBeSetOrRunIsNoCure(t *testing.T) {
	found, sets := world(func(set map[string]string, t *Trial) {
		t.Point.Parameters = []config.Parameter{{Key: "protocol.profile", Value: "zeromq"}}
		t.Settings.RepairLimitBps = 1000
		t.suffers(verdict.RepairRateLimit, 1)
		if set["window"] != "" {
			t.Result = nil
		}
	}).search(t, verdict.RepairRateLimit, 40)
	if sets != "" || found.Runs != 2 || !slices.Equal(found.FixedKeys, []string{"protocol.repair_rate_limit"}) {
		t.Errorf("got %v", found)
	}
}

func TestAnInterruptEndsTheSearch(t *testing.T) {
	for runs := range 5 {
		run := func(_ context.Context, changes []config.Change) (*Trial, error) {
			if runs--; runs < 0 {
				return nil, context.Canceled
			}
			trial := plainTrial()
			set := map[string]string{}
			for _, c := range changes {
				set[strings.TrimPrefix(c.Key, "protocol.")] = c.Value
			}
			needsBoth(set, trial)
			return trial, nil
		}
		if _, err := Search(
			t.Context(),
			run,
			record.Trouble{Code: "small_window"},
			40,
		); !errors.Is(
			err,
			context.Canceled,
		) {
			t.Errorf("got %v", err)
		}
	}
}

func TestTheSameCauseElsewhereIsProgressIfLessIsLost(t *testing.T) {
	for left, want := range map[int64]bool{9: true, 10: false} {
		_, sets := world(func(set map[string]string, t *Trial) {
			switch {
			case set["ncf_wait"] == "":
				t.suffers(verdict.ShortNCFWait, 10)
			case len(set) == 1:
				t.suffers(verdict.ShortNCFWait, left)
				t.Findings[0].Nodes = []int{2}
			}
		}).search(t, verdict.ShortNCFWait, 40)
		if isCured := sets != ""; isCured != want {
			t.Errorf("with %d left: got %q", left, sets)
		}
	}
}

func TestACureWithNoSideEffectComesFirst(t *testing.T) {
	_, sets := world(func(set map[string]string, t *Trial) {
		switch {
		case set["ncf_retries"] != "":
		case set["ncf_wait"] != "":
			t.suffers(verdict.DeadLink, 0)
		default:
			t.suffers(verdict.ShortNCFWait, 10)
		}
	}).search(t, verdict.ShortNCFWait, 40)
	if sets != "protocol.ncf_retries=5" {
		t.Errorf("got %q", sets)
	}
}
