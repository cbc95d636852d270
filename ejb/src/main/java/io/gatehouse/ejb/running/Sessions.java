package io.gatehouse.ejb.running;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** The sessions in all stores of the running configuration. */
public interface Sessions {

    record Login(
            String user, String realm, String level, List<String> roles, String host, String address, String browser) {}

    /** Values may be secrets, so only their lengths are told. */
    record Attribute(String name, int length) {}

    /** Nobody can use a session by knowing its {@code id}. */
    record Summary(
            String id,
            List<Login> logins,
            Instant created,
            Instant lastUsed,
            Instant ends,
            List<Attribute> attributes) {}

    long count();

    /** The latest sessions of these users, in any realm; of everybody if there are none. */
    List<Summary> latest(Set<String> users, int limit);

    Optional<Summary> find(String id);

    void end(String id);

    void endAllOf(String user);
}
