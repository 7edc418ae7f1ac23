package experiments

import (
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgmsim/internal/base/badinput"
	. "pgmsim/internal/dev/testkit"
	"pgmsim/results"
)

// The names say nothing of the sites. The site inner lies within outer, and loner is below neither.
func sitesConfig(t *testing.T) string {
	dir := t.TempDir()
	Write(t, dir, "tree.csv", "from,to,delay_ms,loss\ns,loner,1,0\ns,outer,10,0\n"+
		"outer,p,1,0\nouter,q,3,0\nouter,inner,20,0\ninner,u,1,0\ninner,v,2,0\n")
	return Write(t, dir, "sites.yaml", `
topology: {file: tree.csv, bandwidth: 1000Tbps}
placement: {method: none}
traffic: {packets: 4}
hosts: [{node: u, passive: true}]
drops: [{from: inner, to: u, kind: ODATA, nth: 4}]
output: {sites: [outer, inner], receivers: false, report: false, packets: false}
`)
}

// At inner, u has 3 messages after 31 ms and v has 4 after 32, which makes a mean of 221 / 7.
func TestEachReceiverCountsAtTheNearestListedSite(t *testing.T) {
	dir := t.TempDir()
	runIn(t, sitesConfig(t), Options{Dir: dir})
	var got []string
	for _, row := range Table(t, filepath.Join(dir, "sites.csv")) {
		got = append(got, fmt.Sprintf("%s: %s receivers, mean %.2f, worst %s at %.0f, lost %s of %s",
			row["site"], row["receivers"], row.Float("app_mean_ms"), row["worst_receiver"],
			math.Round(row.Float("worst_receiver_app_p999_ms")), row["app_lost"], row["app_offered"]))
	}
	slices.Sort(got)
	want := []string{
		"inner: 2 receivers, mean 31.57, worst u at +Inf, lost 1 of 8",
		"outer: 2 receivers, mean 12.00, worst q at 13, lost 0 of 8",
		"s: 1 receivers, mean 1.00, worst loner at 1, lost 0 of 4",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	summary := Must(results.Build(t.Context(), dir)).String()
	for _, row := range []string{`inner \(2\) +u `, `outer \(2\) +q `, `s \(1\) +loner `} {
		if !regexp.MustCompile(row).MatchString(summary) {
			t.Errorf("the summary has no row %s:\n%s", row, summary)
		}
	}
}

// q has 1 message after 13 ms before it leaves, and p has 4 after 11, which makes a mean of 57 / 5.
func TestASiteCountsOnlyTheMessagesThatItsReceiversAreOwed(t *testing.T) {
	dir := t.TempDir()
	runIn(t, sitesConfig(t), Options{Dir: dir}, "hosts=[{node: q, leaves_at: 15ms}]")
	var got []string
	for _, row := range Table(t, filepath.Join(dir, "sites.csv")) {
		if row["site"] != "inner" {
			meanMs := row.Float("app_mean_ms")
			got = append(got, fmt.Sprintf("%s: mean %.2f of %s", row["site"], meanMs, row["app_offered"]))
		}
	}
	slices.Sort(got)
	want := []string{"outer: mean 11.40 of 5", "s: mean 1.00 of 4"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestAReceiverThatLeavesBeforeAnyMessageHasNoDelays(t *testing.T) {
	dir := t.TempDir()
	runIn(t, sitesConfig(t), Options{Dir: dir}, "hosts=[{node: q, leaves_at: 1ms}]", "output.receivers=true")
	var without []string
	for _, row := range Table(t, filepath.Join(dir, "receivers.csv")) {
		if row["app_mean_ms"]+row["app_p99_ms"]+row["app_p999_ms"] == "" {
			without = append(without, row["receiver"])
		}
	}
	if !slices.Equal(without, []string{"q"}) {
		t.Errorf("those without delays are %q, want only q", without)
	}
}

func TestASiteThatIsNoNodeIsRefused(t *testing.T) {
	_, err := Must(Load(sitesConfig(t), "output.sites=[outre]")).Prepare(t.Context(), Options{Dir: t.TempDir()})
	if !badinput.Is(err) || !strings.Contains(err.Error(), "output.sites") {
		t.Errorf("got %v", err)
	}
}

func TestFeedEndsWithItsSitesAndACureThatWorks(t *testing.T) {
	Long(t)
	dir := t.TempDir()
	runIn(t, "feed", Options{Dir: dir}, "repeat=1", "output.report=false")
	summary := Must(results.Build(t.Context(), dir)).String()
	ending := regexp.MustCompile(`(?s)worst receiver.*(-core \(20\).*){6}Data was lost.*` +
		`ZMQ_RECOVERY_IVL:\s+--set (protocol\.window=\w+)\n`).FindStringSubmatch(summary)
	if ending == nil {
		t.Fatalf("it ends otherwise:\n%s", summary)
	}
	if verdicts := judge(t, "feed", "repeat=1", ending[2]).verdicts; len(verdicts) > 0 {
		t.Errorf("with %s: %v", ending[2], verdicts)
	}
	// The least window that saves the run is 100 ms. The cure has a margin.
	if ending[2] != "protocol.window=1s" {
		t.Errorf("the cure is %s", ending[2])
	}
}
