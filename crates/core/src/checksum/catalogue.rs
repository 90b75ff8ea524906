//! Looks up the algorithms of the `crc` crate's catalogue by name.

use crc::Algorithm;

use crate::notation::normalised_name;

macro_rules! catalog {
    ($($name:ident)*) => {
        const NAMES: &str = concat!($(stringify!($name), " ",)*);
        /// All algorithms are widened to `u64`, so that one copy of the CRC code works for all of them.
        pub static ALGORITHMS: &[Algorithm<u64>] = &[$(Algorithm {
            width: crc::$name.width,
            poly: crc::$name.poly as _,
            init: crc::$name.init as _,
            refin: crc::$name.refin,
            refout: crc::$name.refout,
            xorout: crc::$name.xorout as _,
            check: crc::$name.check as _,
            residue: crc::$name.residue as _,
        },)*];
    };
}

catalog! {
    CRC_3_GSM CRC_3_ROHC CRC_4_G_704 CRC_4_INTERLAKEN CRC_5_EPC_C1G2 CRC_5_G_704 CRC_5_USB
    CRC_6_CDMA2000_A CRC_6_CDMA2000_B CRC_6_DARC CRC_6_G_704 CRC_6_GSM CRC_7_MMC CRC_7_ROHC CRC_7_UMTS
    CRC_8_AUTOSAR CRC_8_BLUETOOTH CRC_8_CDMA2000 CRC_8_DARC CRC_8_DVB_S2 CRC_8_GSM_A CRC_8_GSM_B
    CRC_8_HITAG CRC_8_I_432_1 CRC_8_I_CODE CRC_8_LTE CRC_8_MAXIM_DOW CRC_8_MIFARE_MAD CRC_8_NRSC_5
    CRC_8_OPENSAFETY CRC_8_ROHC CRC_8_SAE_J1850 CRC_8_SMBUS CRC_8_TECH_3250 CRC_8_WCDMA CRC_10_ATM
    CRC_10_CDMA2000 CRC_10_GSM CRC_11_FLEXRAY CRC_11_UMTS CRC_12_CDMA2000 CRC_12_DECT CRC_12_GSM
    CRC_12_UMTS CRC_13_BBC CRC_14_DARC CRC_14_GSM CRC_15_CAN CRC_15_MPT1327 CRC_16_ARC CRC_16_CDMA2000
    CRC_16_CMS CRC_16_DDS_110 CRC_16_DECT_R CRC_16_DECT_X CRC_16_DNP CRC_16_EN_13757 CRC_16_GENIBUS
    CRC_16_GSM CRC_16_IBM_3740 CRC_16_IBM_SDLC CRC_16_ISO_IEC_14443_3_A CRC_16_KERMIT CRC_16_LJ1200
    CRC_16_M17 CRC_16_MAXIM_DOW CRC_16_MCRF4XX CRC_16_MODBUS CRC_16_NRSC_5 CRC_16_OPENSAFETY_A
    CRC_16_OPENSAFETY_B CRC_16_PROFIBUS CRC_16_RIELLO CRC_16_SPI_FUJITSU CRC_16_T10_DIF CRC_16_TELEDISK
    CRC_16_TMS37157 CRC_16_UMTS CRC_16_USB CRC_16_XMODEM CRC_17_CAN_FD CRC_21_CAN_FD CRC_24_BLE
    CRC_24_FLEXRAY_A CRC_24_FLEXRAY_B CRC_24_INTERLAKEN CRC_24_LTE_A CRC_24_LTE_B CRC_24_OPENPGP
    CRC_24_OS_9 CRC_30_CDMA CRC_31_PHILIPS CRC_32_AIXM CRC_32_AUTOSAR CRC_32_BASE91_D CRC_32_BZIP2
    CRC_32_CD_ROM_EDC CRC_32_CKSUM CRC_32_ISCSI CRC_32_ISO_HDLC CRC_32_JAMCRC CRC_32_MEF CRC_32_MPEG_2
    CRC_32_XFER CRC_40_GSM CRC_64_ECMA_182 CRC_64_GO_ISO CRC_64_MS CRC_64_NVME CRC_64_REDIS CRC_64_WE
    CRC_64_XZ
}

/// The only algorithm that does not fit in a `u64`, and so is not in [`ALGORITHMS`]. It is last in the list of names.
const CRC_82_NAME: &str = "CRC_82_DARC";

/// Common names for algorithms that have a different name in the catalogue.
pub const ALIASES: [(&str, &str); 5] = [
    ("crc32", "CRC_32_ISO_HDLC"),
    ("crc32c", "CRC_32_ISCSI"),
    ("crc32-posix", "CRC_32_CKSUM"),
    ("crc-16/ccitt-false", "CRC_16_IBM_3740"),
    ("crc-16/x-25", "CRC_16_IBM_SDLC"),
];

/// The aliases that the catalogue defines. Aliases that state only a width, such as `CRC-8`, are omitted, because
/// people use them for many different algorithms.
pub const CATALOGUE_ALIASES: &[(&str, &str)] = &[
    ("crc-4/itu", "CRC_4_G_704"),
    ("crc-5/epc", "CRC_5_EPC_C1G2"),
    ("crc-5/itu", "CRC_5_G_704"),
    ("crc-6/itu", "CRC_6_G_704"),
    ("crc-8/itu", "CRC_8_I_432_1"),
    ("crc-8/maxim", "CRC_8_MAXIM_DOW"),
    ("dow-crc", "CRC_8_MAXIM_DOW"),
    ("crc-8/aes", "CRC_8_TECH_3250"),
    ("crc-8/ebu", "CRC_8_TECH_3250"),
    ("crc-10/i-610", "CRC_10_ATM"),
    ("crc-12/3gpp", "CRC_12_UMTS"),
    ("arc", "CRC_16_ARC"),
    ("crc-16/lha", "CRC_16_ARC"),
    ("crc-ibm", "CRC_16_ARC"),
    ("r-crc-16", "CRC_16_DECT_R"),
    ("x-crc-16", "CRC_16_DECT_X"),
    ("crc-16/darc", "CRC_16_GENIBUS"),
    ("crc-16/epc", "CRC_16_GENIBUS"),
    ("crc-16/epc-c1g2", "CRC_16_GENIBUS"),
    ("crc-16/i-code", "CRC_16_GENIBUS"),
    ("crc-16/autosar", "CRC_16_IBM_3740"),
    ("crc-16/iso-hdlc", "CRC_16_IBM_SDLC"),
    ("crc-16/iso-iec-14443-3-b", "CRC_16_IBM_SDLC"),
    ("crc-b", "CRC_16_IBM_SDLC"),
    ("x-25", "CRC_16_IBM_SDLC"),
    ("crc-a", "CRC_16_ISO_IEC_14443_3_A"),
    ("crc-16/ccitt", "CRC_16_KERMIT"),
    ("crc-16/ccitt-true", "CRC_16_KERMIT"),
    ("crc-16/v-41-lsb", "CRC_16_KERMIT"),
    ("crc-ccitt", "CRC_16_KERMIT"),
    ("kermit", "CRC_16_KERMIT"),
    ("crc-16/maxim", "CRC_16_MAXIM_DOW"),
    ("modbus", "CRC_16_MODBUS"),
    ("crc-16/iec-61158-2", "CRC_16_PROFIBUS"),
    ("crc-16/aug-ccitt", "CRC_16_SPI_FUJITSU"),
    ("crc-16/buypass", "CRC_16_UMTS"),
    ("crc-16/verifone", "CRC_16_UMTS"),
    ("crc-16/acorn", "CRC_16_XMODEM"),
    ("crc-16/lte", "CRC_16_XMODEM"),
    ("crc-16/v-41-msb", "CRC_16_XMODEM"),
    ("xmodem", "CRC_16_XMODEM"),
    ("zmodem", "CRC_16_XMODEM"),
    ("crc-32q", "CRC_32_AIXM"),
    ("crc-32d", "CRC_32_BASE91_D"),
    ("crc-32/aal5", "CRC_32_BZIP2"),
    ("crc-32/dect-b", "CRC_32_BZIP2"),
    ("b-crc-32", "CRC_32_BZIP2"),
    ("cksum", "CRC_32_CKSUM"),
    ("crc-32/base91-c", "CRC_32_ISCSI"),
    ("crc-32/castagnoli", "CRC_32_ISCSI"),
    ("crc-32/interlaken", "CRC_32_ISCSI"),
    ("crc-32/adccp", "CRC_32_ISO_HDLC"),
    ("crc-32/v-42", "CRC_32_ISO_HDLC"),
    ("crc-32/xz", "CRC_32_ISO_HDLC"),
    ("pkzip", "CRC_32_ISO_HDLC"),
    ("jamcrc", "CRC_32_JAMCRC"),
    ("xfer", "CRC_32_XFER"),
    ("crc-64/go-ecma", "CRC_64_XZ"),
];

/// Returns all names, formatted like `crc-16/ibm-3740`.
pub fn names() -> impl Iterator<Item = String> {
    NAMES.split_ascii_whitespace().chain([CRC_82_NAME]).map(|name| {
        let mut underscores = 0;
        let convert = |c: char| {
            underscores += u32::from(c == '_');
            match c {
                '_' if underscores == 2 => '/',
                '_' => '-',
                _ => c.to_ascii_lowercase(),
            }
        };
        name.chars().map(convert).collect()
    })
}

/// Returns the index in [`names`] of a name or an alias.
pub fn position(name: &str) -> Option<usize> {
    let name = normalised_name(name);
    let name = ALIASES
        .iter()
        .chain(CATALOGUE_ALIASES)
        .find(|(alias, _)| normalised_name(alias) == name)
        .map_or(name, |(_, canonical)| normalised_name(canonical));
    let letters = |known: &'static str| known.bytes().filter(|&c| c != b'_').map(|c| c.to_ascii_lowercase());
    NAMES.split_ascii_whitespace().chain([CRC_82_NAME]).position(|known| letters(known).eq(name.bytes()))
}
