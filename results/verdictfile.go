package results

import (
	"cmp"
	"encoding/json"
	"io"
	"path/filepath"
	"strings"

	"pgmsim/internal/base/atomicfile"
	"pgmsim/internal/base/lists"
	"pgmsim/internal/record"
	"pgmsim/internal/record/pb"
)

// thisFolder stands for the output folder in its own files, which must be the same wherever it is.
const thisFolder = "."

// A verdictEntry is one in verdicts.json. docs/reference/verdicts.md explains the fields.
type verdictEntry struct {
	Experiment     string    `json:"experiment,omitempty"`
	Cause          string    `json:"cause"`
	Node           *string   `json:"node"`
	Cure           []string  `json:"cure"`
	CureState      cureState `json:"cure_state"`
	Symptom        string    `json:"symptom"`
	Runs           int       `json:"runs"`
	LostDeliveries float64   `json:"lost_deliveries"`
	WorstRun       string    `json:"worst_run"`
	Before         *outcome  `json:"before,omitempty"`
	After          *outcome  `json:"after,omitempty"`
	Text           string    `json:"text"`
}

type outcome struct {
	AppLost   uint64   `json:"app_lost"`
	AppMeanMs *float64 `json:"app_mean_ms"`
}

func outcomeOf(o *pb.Cure_Outcome) *outcome {
	return &outcome{AppLost: o.LostDeliveries, AppMeanMs: o.AppMeanMs}
}

func (s *Summary) verdictEntry(c *charge, dir string) verdictEntry {
	r := s.ruling(c, dir)
	sentences := append([]string{r.what, r.where, r.cause, r.cure}, r.toPaste...)
	entry := verdictEntry{
		Cause:          cmp.Or(c.Code, "not_on_record"),
		Node:           c.worstRun.Node,
		Cure:           lists.Map(c.cure.GetChanges(), (*pb.Cure_Change).GetSetting),
		CureState:      c.cureState(),
		Symptom:        strings.ToLower(strings.TrimPrefix(c.Symptom.String(), "SYMPTOM_")),
		Runs:           c.runs,
		LostDeliveries: c.lost,
		WorstRun:       c.worstRun.runID,
		Text:           strings.Join(lists.Filter(sentences, func(text string) bool { return text != "" }), " "),
	}
	if entry.CureState == isCured {
		entry.Before = outcomeOf(c.cure.Before)
		entry.After = outcomeOf(c.cure.After)
	}
	return entry
}

func (s *Summary) writeVerdicts() error {
	entryOf := func(c *charge) verdictEntry { return s.verdictEntry(c, thisFolder) }
	return writeVerdictFile(s.dir, lists.Map(s.verdict.gravestFirst(), entryOf))
}

// writeVerdicts lists those of all parts, each with its subfolder.
func (suite *Suite) writeVerdicts() error {
	var all verdict
	partOf := map[*charge]*Summary{}
	for _, part := range suite.parts {
		all.charges = append(all.charges, part.verdict.charges...)
		for _, c := range part.verdict.charges {
			partOf[c] = part
		}
	}
	return writeVerdictFile(suite.dir, lists.Map(all.gravestFirst(), func(c *charge) verdictEntry {
		subfolder := filepath.Base(partOf[c].dir)
		entry := partOf[c].verdictEntry(c, "./"+subfolder)
		entry.Experiment = subfolder
		return entry
	}))
}

func writeVerdictFile(dir string, entries []verdictEntry) error {
	return atomicfile.Write(filepath.Join(dir, record.VerdictsFile), func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", "  ")
		return encoder.Encode(entries)
	})
}
