package job

import (
	"math"
	"slices"
	"strings"

	"pgmsim/internal/library"
)

// Notes passes on each note of many runs once. The zero value is ready.
type Notes struct {
	said    map[string]bool
	reasons int // for a missing prediction
}

// Say keeps to the first few reasons for a missing prediction, as each tree can have its own.
func (n *Notes) Say(text string, say func(string)) {
	const mostReasons = 5
	if text == "" || n.said[text] {
		return
	}
	if strings.HasPrefix(text, noPrediction) {
		n.reasons++
		if n.reasons > mostReasons {
			n.Say("further runs have no prediction, for reasons that are not listed", say)
			return
		}
	}
	if n.said == nil {
		n.said = map[string]bool{}
	}
	n.said[text] = true
	say(text)
}

// notes are what a user should know of a placed job. They repeat across runs, and are said once.
func (j *Job) notes(modelMs float64) []string {
	notes := slices.Clone(j.built.notes)
	if !j.method.IgnoresCount && len(j.scenario.Servers) < j.request.Servers {
		notes = append(notes,
			"placement.servers is more than some trees have candidates for; those get a server on every one")
	}
	if math.IsInf(modelMs, 0) {
		notes = append(notes, "a path loses every packet, so its packets stay incomplete and the model has no makespan")
	}
	if j.scenario.Traffic.FileBytes > 0 && slices.ContainsFunc(j.scenario.Hosts, comesOrGoes) {
		notes = append(notes, "a receiver that is away for a part of the file never finishes, "+
			"though that part does not count as lost")
	}
	return append(notes, library.Notices(j.point.Profile(), &j.scenario)...)
}

const cutShortNote = "a storm of losses reached the limit on memory, and its run was ended early; " +
	"cut_short_at_ms in runs.csv says which and when, and memory_limit raises the limit"
