package io.gatehouse.web.feature.urlencryption;

/** Why a URL is not accepted. It is logged; the client learns nothing of it. */
final class BadLink extends RuntimeException {
    private static final long serialVersionUID = 1L;

    BadLink(String reason) {
        super(reason, null, false, false);
    }

    static BadLink altered() {
        return new BadLink("altered, of another session, or made with a key that is gone");
    }

    String reason() {
        return String.valueOf(getMessage());
    }
}
