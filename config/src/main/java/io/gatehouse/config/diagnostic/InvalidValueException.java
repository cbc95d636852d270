package io.gatehouse.config.diagnostic;

/** A value that cannot be used. The message says what would be allowed; the reader adds the place. */
public final class InvalidValueException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final int lineOffset;

    public InvalidValueException(String message) {
        this(message, 0);
    }

    private InvalidValueException(String message, int lineOffset) {
        super(message);
        this.lineOffset = lineOffset;
    }

    /** The same fault, pinned to one line of a value that has several. */
    public InvalidValueException onLine(int offset) {
        return new InvalidValueException(reason(), offset);
    }

    public int lineOffset() {
        return lineOffset;
    }

    public String reason() {
        return String.valueOf(getMessage());
    }
}
