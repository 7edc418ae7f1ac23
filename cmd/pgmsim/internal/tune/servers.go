package tune

import (
	"slices"

	"pgmsim/internal/base/lists"
	"pgmsim/pgm"
)

// A Server is a node that has one.
type Server struct {
	ID    string `json:"id"`
	Label string `json:"label,omitempty"`
}

func serversOf(s pgm.Scenario) []Server {
	return lists.Map(s.Servers, func(v int) Server { return Server{ID: s.Tree.ID(v), Label: s.Tree.Label(v)} })
}

// addServers gives those of the first run that the answer's config makes, if the race has made it.
func (a *Answer) addServers(runs sample) {
	first := a.point.full[0]
	if first == nil {
		return
	}
	a.Servers = first.servers
	a.ServersVary = slices.ContainsFunc(runs, func(o *outcome) bool { return !slices.Equal(o.servers, a.Servers) })
}
