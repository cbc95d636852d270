package io.gatehouse.tokens;

/** A token that must not be believed. The message never repeats the token. */
@PublicApi
public final class InvalidTokenException extends Exception {
    private static final long serialVersionUID = 1L;

    @PublicApi
    public enum Reason {
        MALFORMED,
        UNKNOWN_SIGNER,
        ALGORITHM_NOT_ALLOWED,
        BAD_SIGNATURE,
        EXPIRED,
        NOT_YET_VALID,
        WRONG_REALM,
        WRONG_AUDIENCE
    }

    private final Reason reason;

    InvalidTokenException(Reason reason, String message) {
        super(message);
        this.reason = reason;
    }

    static InvalidTokenException of(Reason reason) {
        return new InvalidTokenException(
                reason,
                switch (reason) {
                    case UNKNOWN_SIGNER -> "The token's signer is not trusted.";
                    case ALGORITHM_NOT_ALLOWED -> "The token's algorithm is not allowed for its signer.";
                    case BAD_SIGNATURE -> "The signature does not fit: the token was altered.";
                    case WRONG_REALM -> "The token is for another realm.";
                    case WRONG_AUDIENCE -> "The token is for another audience.";
                    case MALFORMED, EXPIRED, NOT_YET_VALID -> "The token is not valid.";
                });
    }

    public Reason reason() {
        return reason;
    }
}
