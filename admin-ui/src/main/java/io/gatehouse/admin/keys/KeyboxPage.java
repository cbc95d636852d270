package io.gatehouse.admin.keys;

import io.gatehouse.admin.frame.Browser;
import io.gatehouse.admin.frame.Page;
import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.ejb.admin.KeyboxAdmin;
import io.gatehouse.keybox.Certificates;
import io.gatehouse.keybox.store.Keybox;
import io.gatehouse.keybox.store.KeyboxEntry;
import io.gatehouse.keybox.store.SlotReference;
import jakarta.annotation.PostConstruct;
import jakarta.ejb.EJB;
import jakarta.faces.view.ViewScoped;
import jakarta.inject.Named;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.Part;
import java.io.IOException;
import java.io.InputStream;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.List;
import java.util.stream.Collectors;

/** What one instance of this node's keybox holds, and the two ways to add to it. */
@Named
@ViewScoped
public class KeyboxPage extends Page {
    @EJB
    KeyboxAdmin admin;

    private final RequestForm request = new RequestForm();
    private final ImportForm upload = new ImportForm();
    private String instance;
    private List<String> instances;
    private KeyboxAdmin.Contents contents;

    @PostConstruct
    void load() {
        instances = admin.instances();
        instance = Browser.parameter("instance").isEmpty() ? instances.get(0) : Browser.parameter("instance");
        contents = admin.contents(instance);
    }

    /** How a configuration names the entry. */
    public String reference(KeyboxEntry entry) {
        return SlotReference.SCHEME + (instance.equals(Keybox.DEFAULT_INSTANCE) ? "" : instance + "/") + entry.slot()
                + "/" + entry.label();
    }

    public Instant end(X509Certificate certificate) {
        return Certificates.end(certificate);
    }

    public boolean hasExpired(X509Certificate certificate) {
        return end(certificate).isBefore(Instant.now());
    }

    public String fingerprint(X509Certificate certificate) {
        return Certificates.fingerprint(certificate);
    }

    /** In PEM; empty for an entry of another kind. */
    public String requestText(KeyboxEntry entry) {
        return contents.requests().getOrDefault(entry, "");
    }

    public void makeRequest() {
        request.sendTo(admin, instance);
        done("The request is made. Give it to your certificate authority, and import the answer.");
    }

    public void importFile() throws IOException, ServletException {
        Part file = Browser.request().getPart("file");
        if (file == null || file.getSize() == 0) {
            throw new InvalidValueException("Choose a file that is not empty.");
        }
        try (InputStream content = file.getInputStream()) {
            List<KeyboxEntry> changed = upload.sendTo(admin, instance, content.readAllBytes());
            done(
                    changed.isEmpty()
                            ? "The keybox has all of this already."
                            : changed.stream()
                                    .map(this::reference)
                                    .distinct()
                                    .collect(Collectors.joining(", ", "Imported: ", "")));
        }
    }

    public String getInstance() {
        return instance;
    }

    public List<String> getInstances() {
        return instances;
    }

    public KeyboxAdmin.Contents getContents() {
        return contents;
    }

    public RequestForm getRequest() {
        return request;
    }

    public ImportForm getUpload() {
        return upload;
    }
}
