package io.gatehouse.web.session;

/** The AUTH source knows some values of a login under two names. */
public final class AuthNames {
    private AuthNames() {}

    /** The name under which a login holds the value. */
    public static String stored(String name) {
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
