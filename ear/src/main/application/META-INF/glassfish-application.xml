<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE glassfish-application PUBLIC "-//GlassFish.org//DTD GlassFish Application Server 3.1 Java EE Application 6.0//EN"
    "http://glassfish.org/dtds/glassfish-application_6_0-1.dtd">
<!-- Payara only. The libraries hold no components for the server to find. -->
<glassfish-application>
  <enable-implicit-cdi>false</enable-implicit-cdi>
  <scanning-exclude>*</scanning-exclude>
  <scanning-include>gatehouse-*</scanning-include>
</glassfish-application>
