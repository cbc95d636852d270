package io.gatehouse.config.pattern;

/** A backtracking pattern ran out of steps, so it is unknown whether it matches. The request must be refused. */
public final class PatternBudgetException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    PatternBudgetException() {
        super("A pattern needed too many steps for this input.", null, false, false);
    }
}
