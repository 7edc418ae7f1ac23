package experiments

import (
	"flag"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	. "pgmsim/internal/dev/testkit"
	"pgmsim/pgm"
	"pgmsim/topology"
)

var rewrite = flag.Bool("rewrite", false, "write the transcripts' stories anew")

// A transcript is prose, and then sections that each open with "-- name --". Those named like files are the input.
// "worked out" has lines of the story whose times the prose derives; -rewrite never touches them.
const (
	workedOut = "worked out"
	story     = "story"
)

func sectionsOf(text string) map[string]string {
	sections := map[string]string{}
	for _, section := range strings.Split(text, "\n-- ")[1:] {
		name, body, _ := strings.Cut(section, " --\n")
		sections[name] = strings.TrimSuffix(body, "\n") + "\n"
	}
	return sections
}

func TestTranscripts(t *testing.T) {
	paths := Must(filepath.Glob(Path("testdata", "transcripts", "*.txt")))
	if len(paths) == 0 {
		t.Fatal("there are no transcripts")
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) { checkTranscript(t, path) })
	}
}

func checkTranscript(t *testing.T, path string) {
	text := Text(path)
	sections := sectionsOf(text)
	got := tell(t, sections)
	for line := range strings.Lines(sections[workedOut]) {
		if !slices.Contains(slices.Collect(strings.Lines(got)), line) {
			t.Errorf("the story lacks %q", line)
		}
	}
	switch {
	case sections[workedOut] == "":
		t.Error("no time is worked out")
	case *rewrite:
		head, _, _ := strings.Cut(text, "-- "+story+" --\n")
		Write(t, "", path, head+"-- "+story+" --\n"+got)
	case got != sections[story]:
		t.Errorf("the story has changed; if that is meant, run the test with -rewrite and read the diff:\n%s", got)
	}
}

// tell runs a transcript's config on links that take no time to transmit, and with no servers unless it names some.
func tell(t *testing.T, sections map[string]string) string {
	dir := t.TempDir()
	for name, body := range sections {
		if strings.Contains(name, ".") {
			Write(t, dir, name, body)
		}
	}
	sets := []string{"topology.file=" + filepath.Join(dir, "tree.csv"), "topology.bandwidth=1000Tbps"}
	if !strings.Contains(sections["config.yaml"], "placement:") {
		sets = append(sets, "placement.method=none")
	}
	s := Must(Must(Load(filepath.Join(dir, "config.yaml"), sets...)).Scenario(t.Context(), ""))
	var lines strings.Builder
	s.OnEvent = func(e pgm.Event) {
		// An original that gets across a link is no news.
		if e.Action != pgm.Sent || e.Kind != pgm.ODATA {
			fmt.Fprintf(&lines, "%7v  %s\n", math.Round(100*e.At.Ms())/100, sentence(s.Tree, e))
		}
	}
	for _, r := range Must(pgm.Run(t.Context(), s)).Receivers {
		if r.AppLost > 0 {
			fmt.Fprintf(&lines, "%7s  %s's application lacks %d of %d messages\n",
				"end", s.Tree.ID(r.Node), r.AppLost, s.Traffic.Offered())
		}
	}
	return lines.String()
}

func sentence(tree *topology.Tree, e pgm.Event) string {
	if e.OnLink {
		endings := map[pgm.Action]string{pgm.Lost: ": lost", pgm.Overflowed: ": the queue is full"}
		return fmt.Sprintf("%s -> %s  %s %s%s", tree.ID(e.Node), tree.ID(e.To), e.Kind, numbers(tree, e),
			endings[e.Action])
	}
	deeds := map[pgm.Action]string{
		pgm.Delivered:  "has packet %d",
		pgm.Missed:     "misses packet %d",
		pgm.Suppressed: "is spared its NAK for %d",
		pgm.Eliminated: "eliminates the NAK for %d",
		pgm.Discarded:  "discards what came for %d",
		pgm.Overflowed: "has no room for packet %d",
		pgm.GaveUp:     "gives up packet %d",
		pgm.Rebuilt:    "rebuilds packet %d",
		pgm.FellBack:   "gives up its repairer, over %d",
		pgm.Joined:     "joins",
		pgm.Started:    "wants all from packet %d on",
		pgm.Left:       "leaves",
	}
	return tree.ID(e.Node) + " " + strings.Replace(deeds[e.Action], "%d", fmt.Sprint(e.Seq), 1)
}

// numbers are a packet's own, and what its options say.
func numbers(tree *topology.Tree, e pgm.Event) string {
	text := fmt.Sprint(e.Seq)
	o := e.Options
	if o == nil {
		return text
	}
	for _, seq := range o.More {
		text += fmt.Sprintf(" %d", seq)
	}
	switch {
	case o.ParityCount > 0:
		text += fmt.Sprintf("..%d for %d of parity", o.GroupEnd-1, o.ParityCount)
	case e.Kind == pgm.Parity:
		text += fmt.Sprintf("..%d, index %d", o.GroupEnd-1, o.ParityIndex)
	case o.GroupEnd > 0:
		text += ", which ends a short group"
	}
	if o.Backoff > 0 {
		text += fmt.Sprintf(", with a back-off of %v ms", o.Backoff.Ms())
	}
	if o.Repairer != 0 {
		text += ", by way of " + tree.ID(o.Repairer)
	}
	if o.Bypass {
		text += ", for the next server"
	}
	return text
}
