package experiments

import (
	"context"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/config"
	"pgmsim/internal/method/external"
)

// ownMethod gives a point its method if that is the user's own, and adds what tells its versions apart to the run ids.
func (e *Experiment) ownMethod(p *config.Point) error {
	name := p.Placement.Method
	if method, ok := e.loader.Methods[name]; ok {
		p.Parameters = append(p.Parameters, config.Parameter{Key: "placement.version", Value: method.Version})
		p.Placement.Own = external.Func(func(ctx context.Context, problem external.Problem) ([]int, error) {
			return method.Place(ctx, Problem(problem))
		})
		return nil
	}
	wanted, ok := p.Placement.Programs[name]
	if !ok {
		return nil
	}
	prog, err := e.program(name, wanted)
	if err != nil {
		return badinput.Errorf("%s: placement.programs: %s: %w", e.config.Where("placement.programs"), name, err)
	}
	p.Parameters = append(p.Parameters, config.Parameter{Key: "placement.program", Value: prog.digest()})
	p.Placement.Own = prog.place
	if !e.loader.AllowPrograms {
		p.Placement.Own = func(context.Context, external.Problem) ([]int, error) { return nil, prog.refusal() }
	}
	return nil
}

// CheckAllowed fails if Run would come to a program that it may not start. So that can be known before it writes.
func (c *Campaign) CheckAllowed() error {
	e := c.experiment
	if e.loader.AllowPrograms || len(e.inputs.programs) == 0 {
		return nil
	}
	checked := make([]bool, len(e.plan.Points))
	for run := range c.Pending() {
		if checked[run.point] {
			continue
		}
		checked[run.point] = true
		name := e.config.Point(run.point).Placement.Method
		if prog, ok := e.inputs.programs[name]; ok {
			return badinput.Errorf("%s: method %s: %w", e.config.Where("placement.programs"), name, prog.refusal())
		}
	}
	return nil
}
