package io.gatehouse.config.pattern;

import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Text that allows a backtracking matcher only so many looks at it. */
final class StepLimitedText implements CharSequence {
    private static final int STEPS = 1_000_000;

    private final String text;
    private int stepsLeft = STEPS;

    private StepLimitedText(String text) {
        this.text = text;
    }

    static <T> T run(Pattern pattern, String text, Function<Matcher, T> operation) {
        try {
            return operation.apply(pattern.matcher(new StepLimitedText(text)));
        } catch (StackOverflowError e) {
            throw new PatternBudgetException();
        }
    }

    @Override
    public char charAt(int index) {
        if (--stepsLeft < 0) {
            throw new PatternBudgetException();
        }
        return text.charAt(index);
    }

    @Override
    public int length() {
        return text.length();
    }

    @Override
    public CharSequence subSequence(int start, int end) {
        return text.subSequence(start, end);
    }

    @Override
    public String toString() {
        return text;
    }
}
