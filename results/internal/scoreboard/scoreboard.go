// Package scoreboard holds the paper's claims against a suite's runs.
package scoreboard

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"pgmsim/internal/base/interval"
	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/units"
	"pgmsim/internal/record"
	"pgmsim/internal/record/pb"
)

// A Claim is a statement of the paper, and the cases in which it was tried. It has none if its runs are lacking.
type Claim struct {
	Statement string
	Cases     []Case
	IsDetail  bool // it only adds the rest of a table
}

// A Case is a claim on one size of network, or under one protocol profile.
type Case struct {
	Name  string
	Paper string // its value
	Ours  interval.Estimate
	Aside string // what stands after ours
	// TrueOn counts the networks, of Ours.Count, on which the claim is true. It is NotCounted for a claim on none.
	TrueOn        int
	IncompletePct float64 // of the packets behind a simulated figure
	Verdict       Verdict
}

// NotCounted is the TrueOn of a case that is about all the networks together.
const NotCounted = -1

// A Verdict says whether a claim holds.
type Verdict string

// The verdicts. Unclear is for an interval that lies on both sides, and for none.
const (
	Holds   Verdict = "yes"
	Fails   Verdict = "no"
	Unclear Verdict = "unclear"
)

// A Part is the output folder of one of the paper's tables or figures.
type Part struct {
	Folder record.Folder
	Plan   *pb.Plan
}

// Judge returns the claims that some parts bear on, in the paper's order. It reads their records.
func Judge(parts []Part) ([]Claim, error) {
	byName := map[string]*experiment{}
	for _, p := range parts {
		e, err := read(p)
		if err != nil {
			return nil, err
		}
		byName[p.Plan.Paper] = e
	}
	var claims []Claim
	for _, judge := range []struct {
		part   string
		claims func(*experiment) []Claim
	}{
		{record.Figure6, (*experiment).figure6Claims},
		{record.Table2, (*experiment).table2Claims},
		{record.Figure7, (*experiment).figure7Claims},
		{record.Table3, (*experiment).table3Claims},
		{record.Figure8, (*experiment).figure8Claims},
		{record.Table4, (*experiment).table4Claims},
	} {
		if e := byName[judge.part]; e != nil {
			claims = append(claims, judge.claims(e)...)
		}
	}
	if byName[record.Figure9] == nil {
		return claims, nil
	}
	byPacket, err := byName[record.Figure9].figure9Claims()
	return append(claims, byPacket...), err
}

// add leaves out a case that no run bears on.
func (c *Claim) add(one Case) {
	if one.Ours.Count > 0 {
		c.Cases = append(c.Cases, one)
	}
}

// judged makes a case of a figure on each network, and of the margin by which the claim is true there.
func judged(name, paper string, figures, margins []float64) Case {
	c := Case{Name: name, Paper: paper, Ours: interval.Of(figures), Verdict: Unclear}
	c.TrueOn = floats.Count(func(margin float64) bool { return margin > 0 }, margins)
	switch e := interval.Of(margins); {
	case e.Mean-e.Half > 0:
		c.Verdict = Holds
	case e.Mean+e.Half <= 0:
		c.Verdict = Fails
	}
	return c
}

func above(name, paper string, figures []float64, bound float64) Case {
	return judged(name, paper, figures, lists.Map(figures, func(x float64) float64 { return x - bound }))
}

func atMost(name, paper string, figures []float64, bound float64) Case {
	const tie = 1e-9 // which counts for the claim
	return judged(name, paper, figures, lists.Map(figures, func(x float64) float64 { return bound - x + tie }))
}

// among is for a figure of the paper's one network. It holds if some of ours are as low, and some as high.
func among(name string, paper float64, figures []float64) Case {
	c := judged(name, units.Format(paper), figures, nil)
	c.TrueOn = NotCounted
	known := slices.DeleteFunc(slices.Clone(figures), math.IsNaN)
	if len(known) == 0 {
		return c
	}
	c.Aside = fmt.Sprintf(" (%.0f to %.0f)", slices.Min(known), slices.Max(known))
	const leastNetworks = 20 // whose range holds nine in ten of any others
	switch {
	case slices.Min(known) <= paper && paper <= slices.Max(known):
		c.Verdict = Holds
	case c.Ours.Count >= leastNetworks:
		c.Verdict = Fails
	}
	return c
}
