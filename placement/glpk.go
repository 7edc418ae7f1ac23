package placement

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"
)

// Why a MIP may have no value.
var (
	ErrNoSolver  = errors.New("glpsol is not on PATH; install GLPK (Debian: apt-get install glpk-utils; macOS: brew install glpk)")
	ErrTimeLimit = errors.New("glpsol did not finish within its time limit")
)

// Bound returns the optimum of the LP relaxation, by GLPK's glpsol.
func (mip *MIP) Bound(ctx context.Context, limit time.Duration) (float64, error) {
	return mip.glpsol(ctx, limit, "--nomip")
}

// Solve returns the integer optimum, by GLPK's glpsol.
func (mip *MIP) Solve(ctx context.Context, limit time.Duration) (float64, error) {
	return mip.glpsol(ctx, limit)
}

func (mip *MIP) glpsol(ctx context.Context, limit time.Duration, args ...string) (float64, error) {
	program, err := exec.LookPath("glpsol")
	if err != nil {
		return 0, ErrNoSolver
	}
	dir, err := os.MkdirTemp("", "pgmsim-mip-")
	if err != nil {
		return 0, err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	var text bytes.Buffer
	input, output := filepath.Join(dir, "mip.lp"), filepath.Join(dir, "mip.sol")
	if err := errors.Join(mip.WriteLP(&text), os.WriteFile(input, text.Bytes(), 0o600)); err != nil {
		return 0, err
	}
	// glpsol's own limit skips its presolver, but stops it if this process is killed.
	limited, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	seconds := strconv.Itoa(int(math.Ceil(limit.Seconds())) + 1)
	log, err := exec.CommandContext(limited, program, append(args, "--lp", input, "--tmlim", seconds, "-w", output)...).CombinedOutput()
	switch {
	case ctx.Err() != nil:
		return 0, ctx.Err()
	case err != nil && limited.Err() != nil:
		return 0, ErrTimeLimit
	case err != nil:
		return 0, fmt.Errorf("glpsol: %w: %s", err, bytes.TrimSpace(log[max(0, len(log)-300):]))
	}
	solution, err := os.ReadFile(output)
	if err != nil {
		return 0, fmt.Errorf("glpsol wrote no solution: %w", err)
	}
	return objectiveOf(string(solution))
}

// objectiveOf reads "s bas ROWS COLUMNS f f VALUE" or "s mip ROWS COLUMNS o VALUE".
func objectiveOf(solution string) (float64, error) {
	for line := range strings.Lines(solution) {
		if w := strings.Fields(line); len(w) >= 6 && w[0] == "s" {
			if status := strings.Join(w[4:len(w)-1], ""); status == "ff" || status == "o" {
				return strconv.ParseFloat(w[len(w)-1], 64)
			}
		}
	}
	return 0, errors.New("glpsol found no optimum: the program is infeasible, or too badly scaled for it")
}
