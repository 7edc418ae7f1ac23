package experiments

import (
	"context"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/config"
	"pgmsim/internal/method"
	"pgmsim/internal/method/external"
)

// ownMethod returns a point's method if that is the user's own, and the parameter that tells its versions apart.
func (e *Experiment) ownMethod(p *config.Point) (own external.Method, version config.Parameter, err error) {
	name := p.Placement.Method
	if function, ok := e.loader.Methods[name]; ok {
		place := func(ctx context.Context, problem external.Problem) ([]int, error) {
			return function.Place(ctx, Problem(problem))
		}
		return external.Func(place), config.Parameter{Key: "placement.version", Value: function.Version}, nil
	}
	wanted, ok := p.Placement.Programs[name]
	if !ok {
		return nil, version, nil
	}
	prog, err := e.program(name, wanted)
	if err != nil {
		where := e.config.Where("placement.programs")
		return nil, version, badinput.Errorf("%s: placement.programs: %s: %w", where, name, err)
	}
	own = prog.place
	if !e.loader.AllowPrograms {
		own = func(context.Context, external.Problem) ([]int, error) { return nil, prog.refusal() }
	}
	return own, config.Parameter{Key: "placement.program", Value: prog.digest()}, nil
}

func (e *Experiment) addOwnMethod(p *config.Point) error {
	own, version, err := e.ownMethod(p)
	if own != nil {
		p.Parameters = append(p.Parameters, version)
		p.Placement.Own = method.External(p.Placement.Method, own)
	}
	return err
}

// OwnMethod returns the first run's placement method, if that is a program of the config or a Go function.
func (e *Experiment) OwnMethod() (m Method, ok bool) {
	own, version, _ := e.ownMethod(e.first) // Load has found its files
	place := func(ctx context.Context, p Problem) ([]int, error) { return own(ctx, external.Problem(p)) }
	return Method{Version: version.Value, Place: place}, own != nil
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
