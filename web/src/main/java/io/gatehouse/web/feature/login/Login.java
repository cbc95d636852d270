package io.gatehouse.web.feature.login;

import io.gatehouse.web.core.session.LoginAttributes;
import io.gatehouse.web.feature.login.realm.RevokedSessions;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Who is logged in, with their token. It is one session attribute, so it changes as a whole. */
record Login(Map<String, String> values) {
    static final String SESSION_ID = "ch.nevis.session.sessid";
    static final String USER = "ch.nevis.session.userid";
    static final String LEVEL = "ch.nevis.session.authlevel";
    static final String REALM = "ch.nevis.session.domain";
    static final String ROLES = "ch.nevis.session.secroles";
    static final String REAUTH_INTERVAL = "ch.nevis.session.reauthInterval";
    static final String CERTIFICATE = "user.auth.ClientCert";
    static final String TOKEN_FACT = "user.auth.SecToken";

    // Names that start with @ are the gateway's own, and no source shows them.
    static final String TOKEN = "@token";
    static final String SIGNER = "@signer";
    static final String SIGNED_AT = "@signed";
    static final String EXPIRES_AT = "@expires";
    static final String CHECKED_AT = "@checked";
    static final String GROUPS = "@groups";
    static final String GENERATION = RevokedSessions.GENERATION;
    static final String FINGERPRINT = "@certificate";
    static final String BASIC_USER = "@basic";
    static final String SOAP_USER = "@soap";
    static final String REAUTHENTICATIONS = "@reauths";

    String text(String name) {
        return values.getOrDefault(name, "");
    }

    long number(String name) {
        String text = text(name);
        return text.isEmpty() ? 0 : Long.parseLong(text);
    }

    Set<String> list(String name) {
        return text(name).isEmpty() ? Set.of() : Set.of(text(name).split(","));
    }

    String user() {
        return text(USER);
    }

    String level() {
        return text(LEVEL);
    }

    Login with(String name, Object value) {
        Map<String, String> changed = new HashMap<>(values);
        changed.put(name, String.valueOf(value));
        return new Login(changed);
    }

    /** A value for the AUTH source. */
    @Nullable
    String property(String name) {
        return name.startsWith("@") ? null : values.get(LoginAttributes.storedName(name));
    }

    @Override
    public String toString() {
        return "login at level " + level();
    }
}
