package experiments

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	. "pgmsim/internal/dev/testkit"
	"pgmsim/results"
)

// A shown is what a user is shown of one config.
type shown struct {
	dir      string
	terminal string // with each stretch of white space as one blank
	report   string // without the tags between a figure and its interval
}

func showRun(t *testing.T, config string, sets ...string) shown {
	t.Helper()
	dir := t.TempDir()
	Must(Must(Must(Load(config, sets...)).Prepare(t.Context(), Options{Dir: dir})).Run(t.Context()))
	return showFolder(t, dir)
}

func showFolder(t *testing.T, dir string) shown {
	t.Helper()
	const widest = 130
	text := Must(results.Build(t.Context(), dir)).Text(results.TextOptions{Width: widest, Details: true})
	for line := range strings.SplitSeq(text, "\n") {
		if len([]rune(line)) > widest && !strings.Contains(line, dir) {
			t.Errorf("a line is too wide: %s", line)
		}
	}
	report, _ := os.ReadFile(filepath.Join(dir, "report.html")) // not every config has one
	joined := strings.ReplaceAll(string(report), `</td><td class="after">`, "")
	return shown{dir: dir, terminal: strings.Join(strings.Fields(text), " "), report: joined}
}

func figuresInput(name string) string { return Path("testdata", "inputs", "figures", name) }

func (r shown) table(t *testing.T, name string) []Row { return Table(t, filepath.Join(r.dir, name)) }

// says checks that both the terminal and the report have each phrase.
func (r shown) says(t *testing.T, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(r.terminal, phrase) {
			t.Errorf("no %q in: %s", phrase, r.terminal)
		}
		if !strings.Contains(r.report, phrase) {
			t.Errorf("the report lacks %q", phrase)
		}
	}
}

func TestUnsentPacketsAreInTheVerdict(t *testing.T) {
	r := showRun(t, figuresInput("unsent.yaml"))
	run := r.table(t, "runs.csv")[0]
	waitedSeconds := math.Round(run.Float("longest_wait_ms") / 1000)
	r.says(t, run["unsent_packets"]+" of 750 packets were never sent",
		fmt.Sprintf("the rest waited up to %.0f s", waitedSeconds), "--set protocol.rate_limit=")
	if run.Int("unsent_packets") < 100 || waitedSeconds != 60 || run["first_cause"] != "rate_limit" {
		t.Errorf("got %v", run)
	}
	for _, name := range []string{"runs.csv", "summary.csv", "receivers.csv"} {
		row := r.table(t, name)[0]
		if row["app_p99_ms"] != "inf" || row["app_lost"] != run["unsent_packets"] {
			t.Errorf("%s has %v", name, row)
		}
	}
	opening, _, _ := strings.Cut(r.report, "<h2>")
	if !strings.Contains(opening, "of 750 packets were never sent") {
		t.Error("the report's opening does not tell of them")
	}
}

func TestTheFirstCauseIsNamedAndNotTheLastTimer(t *testing.T) {
	r := showRun(t, figuresInput("no-cause.yaml"))
	run := r.table(t, "runs.csv")[0]
	r.says(t, "no NAK was ever confirmed", run["incomplete_packets"]+" of 1,875 sent packets", "No cure was found")
	if run["first_cause"] != "naks_unconfirmed" {
		t.Errorf("got %v", run)
	}
}

func TestEachMeanSaysHowManyRunsItHas(t *testing.T) {
	r := showRun(t, figuresInput("dropped-runs.yaml"))
	runs := r.table(t, "runs.csv")
	summary := r.table(t, "summary.csv")[0]
	for column := range runs[0] {
		behind := slices.DeleteFunc(slices.Clone(runs), func(run Row) bool { return run[column] == "" })
		if _, ok := summary[column]; ok && summary.Int(column+"_runs") != len(behind) {
			t.Errorf("%s is over %d runs, not %s", column, len(behind), summary[column+"_runs"])
		}
	}
	survivors := summary.Int("mean_makespan_ms_runs")
	if survivors < 2 || survivors == len(runs) {
		t.Fatalf("%d runs have a makespan, so the case shows nothing", survivors)
	}
	r.says(t, fmt.Sprintf("%.0f [%d runs]", summary.Float("median_makespan_ms"), survivors), "if fewer than 10")
}

func TestAFeedEndsWithTheTailAtEachSite(t *testing.T) {
	r := showRun(t, figuresInput("feed.yaml"), "traffic.duration=500ms", "repeat=2", "output.packets=false")
	meansMs := map[string]float64{}
	for _, row := range r.table(t, "receivers.csv") {
		meansMs[row["receiver"]] += row.Float("app_p999_ms") / 2
	}
	for _, site := range []string{"ny4", "chi", "ld4"} {
		worstMs := 0.0
		for id, ms := range meansMs {
			if strings.HasPrefix(id, site) {
				worstMs = max(worstMs, ms)
			}
		}
		// The site, its worst receiver, the mean, p99 and p99.9.
		cells := regexp.MustCompile(site + ` \(20\) (\S+) \S+ \S+ (\S+)`).FindStringSubmatch(r.terminal)
		if cells == nil || math.Abs(Row{"ms": cells[2]}.Float("ms")-worstMs) > 0.051 {
			t.Fatalf("%s has a p99.9 of %v ms, and the terminal says: %s", site, worstMs, r.terminal)
		}
		r.says(t, cells[1])
	}
	r.says(t, fmt.Sprintf("%.1f", r.table(t, "summary.csv")[0].Float("app_p999_ms")))
	if strings.Contains(r.terminal+r.report, "Cure") {
		t.Errorf("nothing was lost, yet: %s", r.terminal)
	}
}

func TestACureNeverReadsAsWorse(t *testing.T) {
	r := showRun(t, "small-window", "repeat=3", "sweep.protocol.window=[50, 100, 1000]")
	points := r.table(t, "summary.csv")
	ill := points[0]
	cured := points[2]
	if cured.Float("app_lost") > 0 || cured.Float("p99_makespan_ms") <= ill.Float("p99_makespan_ms") {
		t.Fatalf("the cure does not look slower, so the case shows nothing: %v", points)
	}
	_, paired, _ := strings.Cut(r.report, "<h2>Paired differences")
	row := regexp.MustCompile(`<td class="key">1000</td>.*?</tr>`).FindString(paired)
	if strings.Count(row, "? †") != 3 {
		t.Errorf("the cure's row is %s", row)
	}
	r.says(t, "unequal losses", "At 2 of 3 sweep points")
	if strings.Count(r.terminal, "Cure, tried") != 1 {
		t.Errorf("one cause should make one verdict: %s", r.terminal)
	}
}
