package io.gatehouse.launcher.run;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gatehouse.ejb.KeyManager;
import io.gatehouse.keybox.Credential;
import io.gatehouse.keybox.CredentialStore;
import io.gatehouse.keybox.Pem;
import io.gatehouse.keybox.PrivateFiles;
import io.gatehouse.keybox.Secrets;
import io.gatehouse.keybox.TlsContexts;
import io.gatehouse.web.core.page.Html;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Map;

/** The domain.xml of the embedded server, with its key stores. */
public record PayaraDomain(
        Listeners listeners, int workerThreads, Credential identity, List<X509Certificate> clientAuthorities) {

    /** For a server in this process. */
    public Path writeTo(Path folder) throws IOException {
        String password = Secrets.randomText(18);
        // The server gets the key in memory, as one in an HSM must be. It wants a file all the same.
        CredentialStore.offer(identity);
        Path keyStore = folder.resolve("listener.pem").toAbsolutePath();
        PrivateFiles.replace(keyStore, Pem.write(identity.chain()).getBytes(UTF_8));
        System.setProperty(KeyManager.LISTENER_CERTIFICATE, keyStore.toString());
        Path trustStore = folder.resolve("clients.p12").toAbsolutePath();
        writeTrustStore(trustStore, clientAuthorities.isEmpty() ? identity.chain() : clientAuthorities, password);
        Path domain = folder.resolve("domain.xml");
        PrivateFiles.replace(
                domain,
                text(listeners, workerThreads, keyStore, trustStore, password, !clientAuthorities.isEmpty())
                        .replace("key-store-type=\"PKCS12\"", "key-store-type=\"" + CredentialStore.TYPE + "\"")
                        .getBytes(UTF_8));
        return domain;
    }

    /** Browsers prompt for a certificate when asked, so {@code asksClients} only if a filter needs one. */
    public static String text(
            Listeners listeners,
            int workerThreads,
            Path keyStore,
            Path trustStore,
            String password,
            boolean asksClients) {
        return Resources.fill(
                "domain.xml",
                Map.of(
                        "ADDRESS", listeners.address().getHostAddress(),
                        "HTTP_PORT", listeners.httpPort(),
                        "HTTPS_PORT", listeners.httpsPort(),
                        "ADMIN_PORT", listeners.adminPort(),
                        "THREADS", workerThreads,
                        "KEY_STORE", Html.escape(keyStore.toString()),
                        "TRUST_STORE", Html.escape(trustStore.toString()),
                        "PASSWORD", password,
                        "CLIENT_AUTH", asksClients ? "client-auth=\"want\"" : ""));
    }

    public static void writeTrustStore(Path file, List<X509Certificate> trusted, String password) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try {
            TlsContexts.trustStore(trusted).store(bytes, password.toCharArray());
        } catch (GeneralSecurityException e) {
            throw new IOException(e);
        }
        PrivateFiles.replace(file, bytes.toByteArray());
    }
}
