package io.gatehouse.realm.provider;

/** A provider's word is not accepted. The message says why, and may be shown to the client as text. */
public final class RejectedException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final boolean genuine;

    public RejectedException(String reason) {
        this(reason, false);
    }

    private RejectedException(String reason, boolean genuine) {
        super(reason, null, false, false);
        this.genuine = genuine;
    }

    public static RejectedException notAllowed(String reason) {
        return new RejectedException(reason, true);
    }

    /** Whether the token is good, and the person merely may not enter. */
    public boolean isGenuine() {
        return genuine;
    }

    public String reason() {
        return String.valueOf(getMessage());
    }
}
