package io.gatehouse.launcher.install;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.gatehouse.keybox.Credential;
import io.gatehouse.keybox.Pem;
import io.gatehouse.keybox.PrivateFiles;
import io.gatehouse.keybox.Secrets;
import io.gatehouse.keybox.TlsContexts;
import io.gatehouse.keybox.format.KeyStores;
import io.gatehouse.launcher.Folders;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.cert.X509Certificate;
import java.util.List;

/**
 * The key stores of a server's listeners. Each set has a folder of its own, so a set-up that fails spoils none in use.
 * Former sets stay: another server, or a copy of this one that is kept as the way back, may name them.
 */
final class ListenerStores implements AutoCloseable {
    private static final String PREFIX = "server-stores-";

    final String password = Secrets.randomText(18);
    final boolean asksClients;
    private final Path folder;
    private boolean kept;

    private ListenerStores(Path folder, boolean asksClients) {
        this.folder = folder;
        this.asksClients = asksClients;
    }

    static ListenerStores write(Path home, Credential identity, List<X509Certificate> clientAuthorities)
            throws IOException {
        ListenerStores stores = new ListenerStores(
                Files.createTempDirectory(PrivateFiles.createFolder(home.resolve("tls")), PREFIX),
                !clientAuthorities.isEmpty());
        PrivateFiles.replace(stores.keys(), KeyStores.ofKey("PKCS12", "gatehouse", identity, stores.password));
        PrivateFiles.replace(stores.certificate(), Pem.write(identity.chain()).getBytes(US_ASCII));
        writeTrustStore(stores.trusted(), stores.asksClients ? clientAuthorities : identity.chain(), stores.password);
        return stores;
    }

    private static void writeTrustStore(Path file, List<X509Certificate> trusted, String password) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try {
            TlsContexts.trustStore(trusted).store(bytes, password.toCharArray());
        } catch (GeneralSecurityException e) {
            throw new IOException(e);
        }
        PrivateFiles.replace(file, bytes.toByteArray());
    }

    Path keys() {
        return folder.resolve("listener.p12");
    }

    /** The gateway watches its expiry, and has no password for the key store. */
    Path certificate() {
        return folder.resolve("listener.pem");
    }

    Path trusted() {
        return folder.resolve("clients.p12");
    }

    void keep() {
        kept = true;
    }

    @Override
    public void close() throws IOException {
        if (!kept) {
            Folders.delete(folder);
        }
    }
}
