package io.gatehouse.admin.keys;

import io.gatehouse.admin.frame.Page;
import io.gatehouse.ejb.admin.CertificateAdmin;
import jakarta.annotation.PostConstruct;
import jakarta.ejb.EJB;
import jakarta.faces.view.ViewScoped;
import jakarta.inject.Named;
import jakarta.servlet.http.Part;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What each host serves, and the ways to give it another certificate. */
@Named
@ViewScoped
public class CertificatesPage extends Page {
    @EJB
    CertificateAdmin admin;

    private List<CertificateAdmin.Served> served = List.of();
    private List<CertificateAdmin.Added> added = List.of();
    private @Nullable Part certificate;
    private @Nullable Part key;
    private String passphrase = "";
    private String name = "";
    private boolean agreed;

    @PostConstruct
    void load() {
        served = admin.served();
        added = admin.added();
    }

    public boolean isOwnListeners() {
        return admin.hasOwnListeners();
    }

    public String getAuthority() {
        return admin.authority();
    }

    public void upload() throws IOException {
        ByteArrayOutputStream content = new ByteArrayOutputStream();
        for (Part file : Stream.concat(Stream.ofNullable(certificate), Stream.ofNullable(key))
                .filter(part -> part.getSize() > 0)
                .toList()) {
            content.writeBytes(content.size() > 0 ? new byte[] {'\n'} : new byte[0]);
            file.getInputStream().transferTo(content);
        }
        done("All nodes serve the certificate for "
                + admin.upload(content.toByteArray(), Optional.of(passphrase).filter(text -> !text.isEmpty()))
                + " within a few seconds.");
    }

    public void order() {
        done("The certificate for " + admin.order(name, agreed)
                + " is being ordered. Load this page again in a minute.");
    }

    public void remove(String stored) {
        admin.remove(stored);
        done("It is no longer served.");
    }

    public List<CertificateAdmin.Served> getServed() {
        return served;
    }

    public List<CertificateAdmin.Added> getAdded() {
        return added;
    }

    public @Nullable Part getCertificate() {
        return certificate;
    }

    public void setCertificate(@Nullable Part certificate) {
        this.certificate = certificate;
    }

    public @Nullable Part getKey() {
        return key;
    }

    public void setKey(@Nullable Part key) {
        this.key = key;
    }

    public String getPassphrase() {
        return passphrase;
    }

    public void setPassphrase(String passphrase) {
        this.passphrase = passphrase;
    }

    public String getName() {
        return name;
    }

    public void setName(String name) {
        this.name = name;
    }

    public boolean isAgreed() {
        return agreed;
    }

    public void setAgreed(boolean agreed) {
        this.agreed = agreed;
    }
}
