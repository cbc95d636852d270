package io.gatehouse.realm.ldap;

import com.unboundid.ldap.sdk.DN;
import com.unboundid.ldap.sdk.Filter;
import com.unboundid.ldap.sdk.LDAPException;
import com.unboundid.ldap.sdk.LDAPURL;
import io.gatehouse.realm.users.Loopback;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/**
 * Where a directory is, and how its people are found.
 *
 * @param servers tried in their order
 * @param bindDn empty to search anonymously
 * @param nameAttributes the first that an entry has is its user's name
 */
public record LdapSettings(
        List<Server> servers,
        String bindDn,
        String bindPassword,
        String baseDn,
        Filter userFilter,
        List<String> loginAttributes,
        List<String> nameAttributes,
        String groupBaseDn,
        String groupNameAttribute) {
    public enum Security {
        NONE,
        START_TLS,
        TLS
    }

    public record Server(String host, int port, Security security) {
        @Override
        public String toString() {
            return host + ":" + port;
        }
    }

    /** By the names that auth.xml has for them. Throws {@link IllegalArgumentException}, naming the one that is wrong. */
    public static LdapSettings read(Function<String, Optional<String>> values) {
        Optional<Boolean> startTls = values.apply("startTls").map(text -> !text.equalsIgnoreCase("false"));
        String baseDn = name(values, "baseDn").orElseThrow(() -> new IllegalArgumentException("baseDn is missing"));
        if (values.apply("bindDn").isPresent() != values.apply("bindPassword").isPresent()) {
            throw new IllegalArgumentException("bindDn and bindPassword go together");
        }
        try {
            return new LdapSettings(
                    words(values.apply("url").orElse("")).stream()
                            .map(url -> server(url, startTls))
                            .toList(),
                    values.apply("bindDn").orElse(""),
                    values.apply("bindPassword").orElse(""),
                    baseDn,
                    Filter.create(
                            values.apply("userFilter").orElse("(|(objectClass=person)(objectClass=posixAccount))")),
                    words(values.apply("loginAttributes").orElse("userPrincipalName")),
                    words(values.apply("nameAttribute").orElse("sAMAccountName uid")),
                    name(values, "groupBaseDn").orElse(baseDn),
                    values.apply("groupNameAttribute").orElse("cn"));
        } catch (LDAPException e) {
            throw new IllegalArgumentException("userFilter is not an LDAP filter: " + e.getMessage(), e);
        }
    }

    private static Optional<String> name(Function<String, Optional<String>> values, String setting) {
        Optional<String> name = values.apply(setting);
        if (name.isPresent() && !DN.isValidDN(name.get())) {
            throw new IllegalArgumentException(setting + " is not a distinguished name");
        }
        return name;
    }

    private static List<String> words(String text) {
        return List.of(text.strip().split("[\\s,]+"));
    }

    private static Server server(String text, Optional<Boolean> startTls) {
        try {
            if (!text.matches("(?i)ldaps?://[^/?]+/?")) {
                throw new IllegalArgumentException(
                        "url takes ldap://host[:port] or ldaps://host[:port], and not '" + text + "'");
            }
            LDAPURL url = new LDAPURL(text);
            boolean secure = url.getScheme().equalsIgnoreCase("ldaps");
            boolean local = Loopback.isNamedBy(url.getHost());
            if (!secure && !local && !startTls.orElse(true)) {
                throw new IllegalArgumentException(
                        "startTls=\"false\" would send passwords to " + url.getHost() + " in plain text");
            }
            return new Server(
                    url.getHost(),
                    url.getPort(),
                    secure ? Security.TLS : startTls.orElse(!local) ? Security.START_TLS : Security.NONE);
        } catch (LDAPException e) {
            throw new IllegalArgumentException("url: " + e.getMessage(), e);
        }
    }

    @Override
    public String toString() {
        return "the directory " + servers;
    }
}
