package main

import (
	"pgmsim/cmd/pgmsim/internal/place"
	"pgmsim/internal/base/lists"
	"pgmsim/internal/method/search"
)

// An answerDocument is what place prints as JSON.
type answerDocument struct {
	Method       string          `json:"method"`
	Servers      []string        `json:"servers"`
	MakespanMs   float64         `json:"makespan_ms"`
	FloorMs      float64         `json:"floor_ms"`
	Slowest      string          `json:"slowest_receiver"`
	Path         []place.Stop    `json:"slowest_path"`
	BoundMs      *float64        `json:"lp_bound_ms,omitempty"`
	BoundServers *float64        `json:"lp_bound_servers,omitempty"`
	Search       *searchDocument `json:"search,omitempty"`
	*place.Predicted
	Change *place.Change `json:"change,omitempty"`
}

type searchDocument struct {
	Objective string `json:"objective"`
	*search.Found
	Gains []gain `json:"gains"`
}

type gain struct {
	search.Gain
	WithinNoise bool `json:"within_noise"`
}

func (a answer) gains() []gain {
	if a.Found == nil {
		return nil
	}
	return lists.Map(a.Found.Gains, func(g search.Gain) gain { return gain{Gain: g, WithinNoise: g.WithinNoise()} })
}

func (a answer) document() answerDocument {
	doc := answerDocument{
		Method:     a.Method,
		Servers:    lists.Map(a.Servers, a.Tree.ID),
		MakespanMs: a.MakespanMs,
		FloorMs:    a.Model.FloorMs(),
		Slowest:    a.Tree.ID(a.Slowest),
		Path:       a.SlowestPath(),
		Predicted:  a.Predicted,
		Change:     a.Change,
	}
	if a.TargetMs == nil {
		doc.BoundMs = a.bound
	} else {
		doc.BoundServers = a.bound
	}
	if a.Found != nil {
		doc.Search = &searchDocument{Objective: string(a.Objective), Found: a.Found, Gains: a.gains()}
	}
	return doc
}
