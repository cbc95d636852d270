package io.gatehouse.web.feature.login;

import io.gatehouse.ejb.identity.Grants;
import io.gatehouse.realm.flow.OutsideIdentity;
import io.gatehouse.realm.flow.Progress;
import io.gatehouse.web.core.session.AttributeMap;
import io.gatehouse.web.core.session.LoginAttributes;
import io.gatehouse.web.feature.login.realm.Assemblers;
import io.gatehouse.web.feature.login.realm.RevokedSessions;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Who is logged in, with their token. It is one session attribute, so it changes as a whole. */
record Login(Map<String, String> values) {
    static final String SESSION_ID = "ch.nevis.session.sessid";
    static final String USER = "ch.nevis.session.userid";
    static final String LEVEL = "ch.nevis.session.authlevel";
    static final String REALM = "ch.nevis.session.domain";
    static final String ENTRY_POINT = "ch.nevis.session.entryid";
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
    /** When a flow last passed. */
    static final String PROVED_AT = "@proved";
    /** Set if they are too many for the token, which then has only some. */
    static final String ALL_ROLES = "@roles";
    // Where the login was made.
    static final String HOST = "@host";
    static final String ADDRESS = "@address";
    static final String BROWSER = "@browser";

    /** The session on the login host of which this login is a copy. */
    static final String HOME = "@home";
    // Of a login through a provider. One by a bearer token has no grant.
    static final String OUTSIDE_ID = "@outside";
    static final String CLAIMS = "@claims";
    static final String GRANT = "@grant";
    static final String DUE_AT = "@due";
    static final String ACCESS_TOKEN = "@access";

    private static final String CLAIM = "claim.";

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

    /** Who this is to flows and stores. Unlike the name, it is never the same for two people. */
    String principal() {
        return values.getOrDefault(OUTSIDE_ID, user());
    }

    boolean isOutside() {
        return values.containsKey(OUTSIDE_ID);
    }

    boolean isByBearerToken() {
        return isOutside() && !values.containsKey(GRANT);
    }

    boolean isHalfSpent(long now) {
        return now >= (number(SIGNED_AT) + number(EXPIRES_AT)) / 2;
    }

    Set<String> roles() {
        return list(text(ALL_ROLES).isEmpty() ? ROLES : ALL_ROLES);
    }

    /** Where a flow begins that raises, unlocks or checks this login. */
    Progress progress() {
        return new Progress(
                0,
                Optional.of(principal()),
                isOutside()
                        ? Map.of(
                                OutsideIdentity.PROVIDER_NOTE,
                                text(Assemblers.PROVIDER),
                                OutsideIdentity.NAME_NOTE,
                                user())
                        : Map.of(),
                Map.of());
    }

    Login as(OutsideIdentity identity) {
        return with(Map.of(
                USER,
                identity.name(),
                OUTSIDE_ID,
                identity.id(),
                Assemblers.PROVIDER,
                identity.provider(),
                Assemblers.SUBJECT,
                identity.subject(),
                CLAIMS,
                AttributeMap.encode(identity.claims())));
    }

    Login as(Grants.Current current) {
        return as(current.identity())
                .with(Map.of(
                        GRANT,
                        current.id(),
                        DUE_AT,
                        String.valueOf(current.grant().dueAt()),
                        ACCESS_TOKEN,
                        current.grant().accessToken()));
    }

    private Login with(Map<String, String> more) {
        Map<String, String> changed = new HashMap<>(values);
        changed.putAll(more);
        return new Login(changed);
    }

    Login without(String... names) {
        Map<String, String> rest = new HashMap<>(values);
        Stream.of(names).forEach(rest::remove);
        return new Login(rest);
    }

    String level() {
        return text(LEVEL);
    }

    Login with(String name, Object value) {
        return with(Map.of(name, String.valueOf(value)));
    }

    /** A value for the AUTH source. */
    @Nullable
    String property(String name) {
        if (name.startsWith(CLAIM) && isOutside()) {
            return AttributeMap.decode(text(CLAIMS)).get(name.substring(CLAIM.length()));
        }
        return switch (name) {
            case "oidc.accessToken" -> values.get(ACCESS_TOKEN);
            case "oidc.authorization" -> text(ACCESS_TOKEN).isEmpty() ? null : "Bearer " + text(ACCESS_TOKEN);
            default -> name.startsWith("@") ? null : values.get(LoginAttributes.storedName(name));
        };
    }

    @Override
    public String toString() {
        return "login at level " + level();
    }
}
