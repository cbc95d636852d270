package io.gatehouse.web.core.session;

import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** How a session holds its logins: each in one attribute, as an {@link AttributeMap}. */
public final class LoginAttributes {
    /** Starts the name of each attribute that holds a login. */
    public static final String PREFIX = "@login/";

    private LoginAttributes() {}

    /** A value of the first login among these attributes that has it, whether or not that login is still good. */
    public static @Nullable String value(Map<String, String> attributes, String name) {
        return attributes.entrySet().stream()
                .filter(attribute -> attribute.getKey().startsWith(PREFIX))
                .flatMap(login ->
                        Stream.ofNullable(AttributeMap.decode(login.getValue()).get(storedName(name))))
                .findFirst()
                .orElse(null);
    }

    /** The AUTH source knows some values under two names. This is the one under which a login holds them. */
    public static String storedName(String name) {
        return switch (name) {
            case "user.auth.UserId", "ch.nevis.session.loginid" -> "ch.nevis.session.userid";
            case "user.auth.SessionId" -> "ch.nevis.session.sessid";
            case "user.auth.Realm" -> "ch.nevis.session.domain";
            case "user.auth.AuthLevel" -> "ch.nevis.session.authlevel";
            case "user.auth.SecurityRoles" -> "ch.nevis.session.secroles";
            default -> name;
        };
    }
}
