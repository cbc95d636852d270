package io.gatehouse.web.feature.urlencryption;

import io.gatehouse.persistence.links.Need;

/** Why a URL is not accepted. It is logged; the client learns nothing of it. */
final class BadLink extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final transient Need need;

    /** No rule would let such a URL pass. */
    BadLink(String reason) {
        this(reason, Need.NOTHING);
    }

    BadLink(String reason, Need need) {
        super(reason, null, false, false);
        this.need = need;
    }

    static BadLink altered() {
        return new BadLink("altered, of another session, or made with a key that is gone");
    }

    String reason() {
        return String.valueOf(getMessage());
    }

    Need need() {
        return need;
    }
}
