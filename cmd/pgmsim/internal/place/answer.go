package place

import (
	"context"
	"fmt"
	"math"
	"slices"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/chart"
	"pgmsim/internal/method"
	"pgmsim/internal/method/search"
	"pgmsim/placement"
)

// ByName is the method of an answer whose servers the user named.
const ByName = "nodes"

// An Answer is a placement, and what the model says of it.
type Answer struct {
	*Problem
	Method     string
	Servers    []int
	MakespanMs float64
	Slowest    int    // the receiver that has that makespan
	Note       string // for the user; often empty

	Found     *search.Found // nil unless it searched
	Predicted *Predicted    // nil unless it was asked for
	Change    *Change       // nil unless today's servers were given
}

func (p *Problem) answer(by string, servers []int) *Answer {
	a := &Answer{Problem: p, Method: by, Servers: servers}
	a.MakespanMs, a.Slowest = p.Model.MakespanMs(servers)
	return a
}

// Judge puts servers on the given nodes, and on the sender.
func (p *Problem) Judge(nodes []int) (*Answer, error) {
	r := p.By(placement.None)
	r.Fixed = nodes
	servers, err := p.Model.Place(r)
	if err != nil {
		return nil, err
	}
	return p.answer(ByName, servers), nil
}

// Choose places the servers. With a target, the method has to be one of the model.
func (p *Problem) Choose(ctx context.Context, m method.Method) (*Answer, error) {
	r := p.Request
	if p.TargetMs != nil {
		fewest, err := p.Model.Fewest(r.By(placement.Method(m.Name)), *p.TargetMs)
		if err != nil {
			return nil, err
		}
		r.Servers = fewest
	}
	if err := m.Check(r); err != nil {
		return nil, err
	}
	chosen, err := m.Place(ctx, r)
	if err != nil {
		return nil, err
	}
	a := p.answer(m.Name, chosen.Servers)
	a.Found = chosen.Found
	if chosen.Placed != nil {
		a = p.answerOf(chosen.Placed)
	}
	if !m.IgnoresCount {
		a.noteIfFewerThan(r.Servers)
	}
	return a, nil
}

func (a *Answer) noteIfFewerThan(wanted int) {
	if len(a.Servers) < wanted {
		a.Note = fmt.Sprintf("the tree has room for %d servers, not %d, so every candidate gets one",
			len(a.Servers), wanted)
	}
}

// CheckFinite refuses an answer that has no makespan to show.
func (a *Answer) CheckFinite() error {
	if math.IsInf(a.MakespanMs, 0) {
		return badinput.Errorf("the path to %s loses so much that its expected delay overflows; allow more servers",
			badinput.Quote(a.Tree.ID(a.Slowest)))
	}
	return nil
}

// BoundingMIP returns the program whose LP bound the answer can be held against.
func (a *Answer) BoundingMIP() (*placement.MIP, error) {
	same := *a.Problem
	same.Servers = len(a.Servers)
	return same.MIP()
}

// A Stop is a node on a path.
type Stop struct {
	Node     int     `json:"-"`
	ID       string  `json:"node"`
	IsServer bool    `json:"is_server"`
	DelayMs  float64 `json:"model_delay_ms"`
}

// SlowestPath leads from the sender to the slowest receiver.
func (a *Answer) SlowestPath() []Stop {
	nodes := append(slices.Collect(a.Tree.Up(a.Slowest)), 0)
	delaysMs := a.Model.DelaysMs(a.Servers)
	var path []Stop
	for _, v := range slices.Backward(nodes) {
		isServer := slices.Contains(a.Servers, v)
		path = append(path, Stop{Node: v, ID: a.Tree.ID(v), IsServer: isServer, DelayMs: delaysMs[v]})
	}
	return path
}

// Figure draws the tree with its servers.
func (a *Answer) Figure() *chart.Figure {
	title := fmt.Sprintf("%s: %d servers, model makespan %.1f ms", a.Method, len(a.Servers), a.MakespanMs)
	return chart.Tree(title, chart.Sketch(a.Tree, a.Servers, a.Model.DelaysMs(a.Servers)))
}
