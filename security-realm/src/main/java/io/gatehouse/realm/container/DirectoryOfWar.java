package io.gatehouse.realm.container;

import com.unboundid.util.ssl.PEMFileTrustManager;
import io.gatehouse.realm.ldap.LdapDirectory;
import io.gatehouse.realm.ldap.LdapSettings;
import java.io.File;
import java.security.GeneralSecurityException;
import java.util.Optional;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManager;

/** The directory that a WAR's gatehouse.ldap settings name. Apart, so that other WARs do without the LDAP library. */
final class DirectoryOfWar {
    private DirectoryOfWar() {}

    static LdapDirectory open(ModuleSettings settings) {
        Optional<String> authorities = settings.find("gatehouse.ldap.caFile");
        try {
            SSLContext tls = SSLContext.getInstance("TLS");
            tls.init(
                    null,
                    authorities.isEmpty()
                            ? null
                            : new TrustManager[] {new PEMFileTrustManager(new File(authorities.get()))},
                    null);
            return new LdapDirectory(
                    LdapSettings.read(name -> settings.find("gatehouse.ldap." + name)), tls.getSocketFactory());
        } catch (GeneralSecurityException | IllegalArgumentException e) {
            throw new IllegalStateException("The settings gatehouse.ldap.* are wrong: " + e.getMessage() + ".", e);
        }
    }
}
