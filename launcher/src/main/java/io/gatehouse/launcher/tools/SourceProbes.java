package io.gatehouse.launcher.tools;

import io.gatehouse.config.auth.AuthConfig;
import io.gatehouse.config.auth.DirectoryConfig;
import io.gatehouse.config.auth.ProviderConfig;
import io.gatehouse.config.auth.RealmConfig;
import io.gatehouse.config.diagnostic.Location;
import io.gatehouse.ejb.identity.IdentitySources;
import io.gatehouse.realm.ldap.LdapDirectory;
import io.gatehouse.realm.users.SourceUnavailableException;
import java.io.PrintWriter;
import java.util.function.Supplier;

/** Tries each provider and directory of a configuration. */
record SourceProbes(AuthConfig auth, PrintWriter out) {
    /** Returns how many have failed. */
    int run() {
        int failed = 0;
        for (RealmConfig realm : auth.realms().values()) {
            for (ProviderConfig provider : realm.providers().values()) {
                failed += report(
                        provider.location(),
                        "The provider '" + provider.name() + "'",
                        () -> IdentitySources.openForCheck(auth, realm, provider)
                                .probe());
            }
            if (realm.directory().isPresent()) {
                DirectoryConfig element = realm.directory().get();
                try (LdapDirectory directory = IdentitySources.openDirectory(IdentitySources.of(auth, element))) {
                    failed += report(
                            element.location(), "The directory of the realm '" + realm.name() + "'", directory::probe);
                }
            }
        }
        return failed;
    }

    private int report(Location location, String source, Supplier<String> probe) {
        try {
            out.println(source + " works. " + probe.get());
            return 0;
        } catch (SourceUnavailableException e) {
            out.println(location + ": " + source + " does not work. " + e.getMessage());
            return 1;
        }
    }
}
