package io.gatehouse.keybox;

/** Key material that cannot be used. The message is for an operator and holds no secret. */
public final class KeyboxException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public KeyboxException(String message) {
        super(message);
    }

    public KeyboxException(String message, Throwable cause) {
        super(message, cause);
    }
}
