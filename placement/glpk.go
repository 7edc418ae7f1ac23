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
	"slices"
	"strconv"
	"strings"
	"time"
)

const howToInstall = "install GLPK (Debian: apt-get install glpk-utils; macOS: brew install glpk)"

// Why a MIP may have no value.
var (
	ErrNoSolver  = errors.New("glpsol is not on PATH; " + howToInstall)
	ErrTimeLimit = errors.New("glpsol did not finish within its time limit")
)

// Bound returns the optimum of the LP relaxation, by GLPK's glpsol.
func (mip *MIP) Bound(ctx context.Context, limit time.Duration) (float64, error) {
	return mip.solveWith(ctx, limit, "--nomip")
}

// Solve returns the integer optimum, by GLPK's glpsol.
func (mip *MIP) Solve(ctx context.Context, limit time.Duration) (float64, error) {
	return mip.solveWith(ctx, limit)
}

func (mip *MIP) solveWith(ctx context.Context, limit time.Duration, options ...string) (float64, error) {
	program, err := exec.LookPath("glpsol")
	if err != nil {
		return 0, ErrNoSolver
	}
	dir, err := os.MkdirTemp("", "pgmsim-mip-")
	if err != nil {
		return 0, err
	}
	defer func() { _ = os.RemoveAll(dir) }()

	input := filepath.Join(dir, "mip.lp")
	if err := mip.saveLP(input); err != nil {
		return 0, err
	}
	output := filepath.Join(dir, "mip.sol")
	args := slices.Concat(options, []string{"--lp", input, "-w", output})
	if err := runGLPSOL(ctx, limit, program, args); err != nil {
		return 0, err
	}
	solution, err := os.ReadFile(output)
	if err != nil {
		return 0, fmt.Errorf("glpsol wrote no solution: %w", err)
	}
	return objectiveOf(string(solution))
}

func (mip *MIP) saveLP(path string) error {
	const ownerOnly = 0o600
	var text bytes.Buffer
	_ = mip.WriteLP(&text) // a Buffer cannot fail
	return os.WriteFile(path, text.Bytes(), ownerOnly)
}

func runGLPSOL(ctx context.Context, limit time.Duration, program string, args []string) error {
	const quotedLogBytes = 300
	limited, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	// glpsol's own limit skips its presolver, but stops it if this process is killed.
	seconds := int(math.Ceil(limit.Seconds())) + 1
	args = append(args, "--tmlim", strconv.Itoa(seconds))
	log, err := exec.CommandContext(limited, program, args...).CombinedOutput()
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case err == nil:
		return nil
	case limited.Err() != nil:
		return ErrTimeLimit
	}
	lastWords := log[max(0, len(log)-quotedLogBytes):]
	return fmt.Errorf("glpsol: %w: %s", err, bytes.TrimSpace(lastWords))
}

// objectiveOf reads "s bas ROWS COLUMNS f f VALUE" or "s mip ROWS COLUMNS o VALUE".
func objectiveOf(solution string) (float64, error) {
	const (
		firstStatusWord = 4
		solvedLP        = "f f" // both the primal and the dual are feasible
		solvedMIP       = "o"
	)
	for line := range strings.Lines(solution) {
		words := strings.Fields(line)
		valueWord := len(words) - 1
		if valueWord <= firstStatusWord || words[0] != "s" {
			continue
		}
		status := strings.Join(words[firstStatusWord:valueWord], " ")
		if status == solvedLP || status == solvedMIP {
			return strconv.ParseFloat(words[valueWord], 64)
		}
	}
	return 0, errors.New("glpsol found no optimum: the program is infeasible, or too badly scaled for it")
}
